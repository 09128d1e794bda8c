export type CancelTimer = () => void;

/** The only source of time, so that timing is tested on a fake. */
export interface Clock {
  /** Milliseconds that never step back; for durations. */
  now(): number;
  /** Milliseconds since 1970; for timestamps and for polls on the quarter hour. */
  wallTime(): number;
  /** Calls back no sooner than `ms` from now, and always after pending promise callbacks. */
  after(ms: number, callback: () => void): CancelTimer;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  wallTime: () => Date.now(),
  after(ms, callback) {
    if (ms <= 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const due = performance.now() + ms;
    const arm = (left: number): NodeJS.Timeout => setTimeout(check, Math.min(Math.ceil(left), LONGEST_TIMER_MS));
    // Node's timers count whole milliseconds and can fire early, which would cut a silence short.
    const check = (): void => {
      const left = due - performance.now();
      if (left > 0) timer = arm(left);
      else callback();
    };
    let timer = arm(ms);
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, ms: number): Promise<void> {
  return new Promise((resolve) => clock.after(ms, resolve));
}
