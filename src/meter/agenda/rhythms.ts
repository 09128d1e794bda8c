import type { Clock } from "../../clock";

const ASKERS_KEPT = 64;
/** Intervals that differ by no more than this share count as one. */
const LEEWAY = 0.2;

export function areAlike(oneMs: number, otherMs: number): boolean {
  return Math.abs(oneMs - otherMs) <= LEEWAY * Math.max(oneMs, otherMs);
}

/** Finds the interval of reads that come by message, as from a repeating Inject node. */
export class Rhythms {
  private readonly askers = new Map<string, { readonly at: number; readonly gapMs: number }>();

  constructor(private readonly clock: Clock) {}

  /** Notes a read. Gives 0 unless this asker's last two gaps were alike. */
  intervalOf(id: string): number {
    const at = this.clock.now();
    const before = this.askers.get(id);
    const gapMs = before ? at - before.at : 0;
    this.askers.delete(id);
    this.askers.set(id, { at, gapMs });
    if (this.askers.size > ASKERS_KEPT) this.askers.delete(this.askers.keys().next().value as string);
    return before && areAlike(gapMs, before.gapMs) ? gapMs : 0;
  }
}
