/** One missing echo may have been damaged on its way; this many in a row mean that there is none. */
export const READS_TO_BE_SURE = 3;

/** Whether the adapter hands each request back. Learnt from reads, whose replies differ from their requests. */
export class EchoDetector {
  state: "unknown" | "present" | "absent" = "unknown";
  private readsWithout = 0;

  sawEcho(): void {
    this.state = "present";
    this.readsWithout = 0;
  }

  /** `clean`: no byte came before the reply. */
  sawReplyWithoutEcho(clean: boolean): void {
    if (++this.readsWithout >= READS_TO_BE_SURE || (clean && this.state === "unknown")) this.state = "absent";
  }
}
