const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Time moves only when told to, and promise callbacks run between timers as they do for real. */
export class FakeClock {
  time = 0;
  timers = [];

  constructor(public epoch = Date.UTC(2026, 0, 5, 10)) {}

  now() {
    return this.time;
  }

  wallTime() {
    return Math.floor(this.epoch + this.time);
  }

  after(ms, callback) {
    const timer = { due: this.time + Math.max(0, ms), callback };
    this.timers.splice(this.timers.findLastIndex((other) => other.due <= timer.due) + 1, 0, timer);
    return () => {
      const index = this.timers.indexOf(timer);
      if (index >= 0) this.timers.splice(index, 1);
    };
  }

  async runUntil(limit, finished = () => false) {
    await settle();
    while (!finished() && this.timers[0]?.due <= limit) {
      const timer = this.timers.shift();
      this.time = timer.due;
      timer.callback();
      await settle();
    }
  }

  async advance(ms) {
    const until = this.time + ms;
    await this.runUntil(until);
    this.time = until;
  }

  /** Moves time until the promise settles, and gives its outcome. */
  async run(promise, limitMs = 600_000) {
    let settled = false;
    const mark = () => (settled = true);
    promise.then(mark, mark);
    await this.runUntil(this.time + limitMs, () => settled);
    if (!settled) throw new Error(`Still pending after ${limitMs} ms on the fake clock`);
    return promise;
  }
}
