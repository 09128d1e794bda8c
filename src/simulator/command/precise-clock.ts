import { blockUntil, type Clock, systemClock } from "../../clock";

/** Node's timers count whole milliseconds, and may run over by one more. */
const TIMER_SLACK_MS = 2;

/** Keeps time to a fraction of a millisecond by sleeping through the last of each wait. For a process of its own. */
export const preciseClock: Clock = {
  ...systemClock,
  after(ms, callback) {
    const due = systemClock.now() + ms;
    return systemClock.after(ms - TIMER_SLACK_MS, () => {
      blockUntil(due);
      callback();
    });
  },
};
