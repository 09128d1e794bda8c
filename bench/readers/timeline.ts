/** One reading as `bench-recorder` saw it. All times here are the wall clock's, in ms. */
export interface Arrival {
  readonly at: number;
  readonly address: number;
  readonly wrong: number;
  /** Every value is present and true. */
  readonly isRight: boolean;
}

/** Both ends are multiples of every poll's interval. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

/** When the right readings of one poll's live meters arrived, and what follows from that for a window. */
export class Timeline {
  private readonly timesByMeter: number[][];
  /** Each time in the window that the poll was due. */
  private readonly dueTimes: number[];

  constructor(
    arrivals: readonly Arrival[],
    addresses: readonly number[],
    private readonly intervalMs: number,
    private readonly window: Window,
  ) {
    const right = arrivals.filter(({ isRight }) => isRight);
    this.timesByMeter = addresses.map((meter) => right.filter(({ address }) => address === meter).map(({ at }) => at));
    const length = (window.to - window.from) / intervalMs;
    this.dueTimes = Array.from({ length }, (_, index) => window.from + index * intervalMs);
  }

  /** One for each meter and interval. */
  get due(): number {
    return this.dueTimes.length * this.timesByMeter.length;
  }

  /** Those in which a reading arrived, so that a burst of late ones cannot make up for a gap. */
  get delivered(): number {
    return this.dueTimes.flatMap((due) => this.waitsFrom(due)).filter((ms) => ms < this.intervalMs).length;
  }

  /** How many meters gave no reading in the whole window. */
  get starved(): number {
    return this.waitsFrom(this.window.from).filter((ms) => ms >= this.window.to - this.window.from).length;
  }

  /** From each time that the poll was due until every meter had given a reading; infinite if one never did. */
  get roundsMs(): number[] {
    return this.dueTimes.map((due) => Math.max(...this.waitsFrom(due)));
  }

  /** Between two readings of one meter, from its last before the window to the window's end. */
  get longestGapMs(): number {
    const { from, to } = this.window;
    const gaps = this.timesByMeter.flatMap((times) => {
      const marks = [times.findLast((at) => at < from) ?? from, ...times.filter((at) => at >= from && at < to), to];
      return marks.slice(1).map((at, index) => at - marks[index]);
    });
    return Math.max(...gaps);
  }

  private waitsFrom(time: number): number[] {
    return this.timesByMeter.map((times) => (times.find((at) => at >= time) ?? Infinity) - time);
  }
}
