const READS_TO_BELIEVE = 3;

interface History {
  believed: number;
  /** The latest of `lowReads` reads in a row that were below it. */
  low: number;
  lowReads: number;
}

/** Holds back a counter that has fallen, as one does for a moment after a power cut. */
export class CounterGuard {
  private readonly histories = new Map<string, History>();

  /** The last value that went out. */
  believed(key: string): number | undefined {
    return this.histories.get(key)?.believed;
  }

  /** Takes note of a read, and says whether it may go out. */
  admit(key: string, value: number): boolean {
    const history = this.histories.get(key);
    if (history && value < history.believed) {
      // Reads bear each other out only if they behave like a counter.
      history.lowReads = value >= history.low ? history.lowReads + 1 : 1;
      history.low = value;
      if (history.lowReads < READS_TO_BELIEVE) return false;
    }
    this.histories.set(key, { believed: value, low: -Infinity, lowReads: 0 });
    return true;
  }

  forget(keys: readonly string[]): void {
    for (const key of keys) this.histories.delete(key);
  }
}
