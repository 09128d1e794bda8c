import type { Clock } from "../clock";

const HALF_WINDOW_MS = 30_000;

/** The share of the last 30 to 60 seconds that the line was in use. */
export class LoadGauge {
  private earlier: { since: number; busyMs: number };
  private current: { since: number; busyMs: number };

  constructor(private readonly clock: Clock) {
    this.earlier = { since: clock.now(), busyMs: 0 };
    this.current = { ...this.earlier };
  }

  add(busyMs: number): void {
    this.roll();
    this.current.busyMs += busyMs;
  }

  share(): number {
    this.roll();
    const elapsed = this.clock.now() - this.earlier.since;
    const share = elapsed > 0 ? (this.earlier.busyMs + this.current.busyMs) / elapsed : 0;
    return Math.round(Math.min(1, share) * 1000) / 1000;
  }

  private roll(): void {
    const halves = Math.floor((this.clock.now() - this.current.since) / HALF_WINDOW_MS);
    if (halves === 0) return;
    const since = this.current.since + halves * HALF_WINDOW_MS;
    this.earlier = halves === 1 ? this.current : { since: since - HALF_WINDOW_MS, busyMs: 0 };
    this.current = { since, busyMs: 0 };
  }
}
