import { describeN2Reply, n2Frame, REPLY_LENGTH, type Command, type N2Reply } from "../../protocol/n2/commands";
import { N2Scanner, type N2Frame } from "../../protocol/n2/scanner";
import type { Job } from "../job";
import { GARBLED_FROM_BYTES, waitMs, type Line } from "../line";
import type { Station } from "../station";

export type N2Outcome = (N2Reply & { readonly ms: number }) | { readonly kind: "silent" | "garbled" | "lost" };

/** With the margin, the 250 ms that Johnson Controls' own supervisor waits. */
const N2_LATENCY_MS = 200;

/** More than a device is thought to keep waiting. Without a cap, a day of probes would take minutes to undo. */
const MOST_OWED_IDENTIFIES = 8;

/** A device answers in order, but an identity does not say which identify it answers. */
class Backlog {
  /** How many more identities it takes to show that an unanswered command's reply can no longer come. */
  identitiesNeeded = 0;
  private owedIdentifies = 0;

  answered({ kind }: N2Reply): void {
    if (kind === "identity") this.identitiesNeeded = Math.max(0, this.identitiesNeeded - 1);
    else if (kind === "value" && this.identitiesNeeded === 0) this.owedIdentifies = 0;
  }

  unanswered({ answer }: Command): void {
    if (answer === "identity") this.owedIdentifies = Math.min(this.owedIdentifies + 1, MOST_OWED_IDENTIFIES);
    else this.identitiesNeeded = this.owedIdentifies + 1;
  }
}

/** What must outlive a redeploy, since a late reply does. */
export class N2Memory {
  /** The addresses from which a value may yet come, and since when. */
  readonly owingValues = new Map<number, number>();
  /** The addresses that left any request unanswered. */
  readonly owing = new Set<number>();
  private readonly backlogs = new Map<number, Backlog>();

  backlog(address: number): Backlog {
    let backlog = this.backlogs.get(address);
    if (!backlog) this.backlogs.set(address, (backlog = new Backlog()));
    return backlog;
  }
}

interface Current {
  readonly command: Command;
  outcome?: N2Outcome;
  strayBytes: number;
}

/** One N2 command and the first reply of the kind that it waits for. */
export class N2Exchanger {
  /** Counts replies that nothing waited for, and wreckage that may have been one. */
  surprises = 0;
  private readonly scanner: N2Scanner;
  private readonly usualMs = new Map<string, number>();
  private current?: Current;

  constructor(
    private readonly line: Line,
    private readonly memory: N2Memory,
  ) {
    line.wire.scanner = this.scanner = new N2Scanner({
      onFrame: (frame) => this.onFrame(frame),
      onStray: (bytes) => this.onStray(bytes),
    });
  }

  ask(job: Job, station: Station, command: Command, beforeSending?: () => void): Promise<N2Outcome> {
    const { line, memory } = this;
    const { address } = station;
    return line.queue.turn(job, station.settings.restMs, async () => {
      beforeSending?.();
      this.scanner.begin();
      const bytes = n2Frame(address, command);
      line.trace.add("tx", bytes, () => `to ${address}: ${command.meaning}`);
      line.counts.requests++;
      station.counts.requests++;
      const current: Current = (this.current = { command, strayBytes: 0 });
      const replyLength = REPLY_LENGTH[command.answer];
      const latencyMs = station.model ? Math.max(N2_LATENCY_MS, station.settings.latencyMs) : undefined;
      const pace = `${address}:${command.answer}`;
      // An early reply may be another device's late one. Speaking at once would drown the true reply, and the proof.
      const atLeastMs = memory.owingValues.size > 0 ? this.usualMs.get(pace) : 0;
      const ending = await line.wire.exchange({
        bytes,
        replyLength,
        atLeastMs,
        waitMs: waitMs(line, station, replyLength, latencyMs),
      });
      this.current = undefined;

      const { outcome } = current;
      if (outcome && "ms" in outcome && ending !== "lost") {
        const usual = this.usualMs.get(pace) ?? outcome.ms;
        this.usualMs.set(pace, usual + (outcome.ms - usual) / 4);
        station.recordReply(outcome.ms);
        memory.backlog(address).answered(outcome);
        if (outcome.kind === "refusal") station.counts.refusals++;
        return outcome;
      }
      memory.owing.add(address);
      memory.backlog(address).unanswered(command);
      if (command.answer === "value") memory.owingValues.set(address, line.clock.now());
      if (ending === "lost") return { kind: "lost" };
      const garbled = current.strayBytes + this.scanner.heldBytes >= GARBLED_FROM_BYTES;
      station.counts[garbled ? "badFrames" : "timeouts"]++;
      return { kind: garbled ? "garbled" : "silent" };
    });
  }

  private onStray(bytes: Buffer): void {
    this.line.counts.strayBytes += bytes.length;
    if (this.current) this.current.strayBytes += bytes.length;
    if (bytes.length >= REPLY_LENGTH.identity && /[0-9A-F]{4}/i.test(bytes.toString("latin1"))) this.surprises++;
    this.line.trace.add("rx", bytes, () => "stray bytes or a damaged frame");
  }

  private onFrame({ reply, bytes }: N2Frame): void {
    const { current, line } = this;
    if (!reply) return line.trace.add("rx", bytes, () => "the adapter's echo");
    const awaited = current && !current.outcome && (reply.kind === current.command.answer || reply.kind === "refusal");
    line.trace.add("rx", bytes, () => describeN2Reply(reply) + (awaited ? "" : " (late, dropped)"));
    if (awaited) {
      current.outcome = { ...reply, ms: line.wire.answer() };
    } else {
      this.surprises++;
      line.counts.droppedFrames++;
    }
  }
}
