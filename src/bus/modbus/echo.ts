import type { Clock } from "../../clock";

/** One missing echo may have been damaged on its way; this many in a row mean that there is none. */
export const READS_TO_BE_SURE = 3;
/** An adapter or a serial server can be set to echo while its link stays open. */
const TRUSTED_MS = 60_000;

/** Whether the adapter hands each request back. Learnt from reads, whose replies differ from their requests. */
export class EchoDetector {
  state: "unknown" | "present" | "absent" = "unknown";
  private readsWithout = 0;
  private learntAt = -Infinity;

  constructor(private readonly clock: Clock) {}

  get isKnown(): boolean {
    return this.state === "present" || (this.state === "absent" && this.clock.now() - this.learntAt < TRUSTED_MS);
  }

  sawEcho(): void {
    this.state = "present";
    this.readsWithout = 0;
  }

  /** `clean`: no byte came before the reply. */
  sawReplyWithoutEcho(clean: boolean): void {
    this.learntAt = this.clock.now();
    if (++this.readsWithout >= READS_TO_BE_SURE || (clean && this.state === "unknown")) this.state = "absent";
  }
}
