import type { Clock } from "../../clock";
import { Latest } from "../../latest";

const ASKERS_KEPT = 64;
/** Intervals that differ by no more than this share count as one. */
const LEEWAY = 0.2;

export function areAlike(oneMs: number, otherMs: number): boolean {
  return Math.abs(oneMs - otherMs) <= LEEWAY * Math.max(oneMs, otherMs);
}

/** Finds the interval of reads that come by message, as from a repeating Inject node. */
export class Rhythms {
  private readonly askers = new Latest<string, { readonly at: number; readonly gapMs: number }>(ASKERS_KEPT);

  constructor(private readonly clock: Clock) {}

  /** Notes a read. Gives 0 unless this asker's last two gaps were alike. */
  intervalOf(id: string): number {
    const at = this.clock.now();
    const before = this.askers.get(id);
    const gapMs = before ? at - before.at : 0;
    this.askers.set(id, { at, gapMs });
    return before && areAlike(gapMs, before.gapMs) ? gapMs : 0;
  }
}
