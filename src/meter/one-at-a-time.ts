/** Runs pieces of work in the order given, each when the one before has ended. */
export class OneAtATime {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(work: () => Promise<T>): Promise<T> {
    const result = this.last.then(work);
    this.last = result.then(ignore, ignore);
    return result;
  }
}

function ignore(): void {}
