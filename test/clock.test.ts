import assert from "node:assert/strict";
import { sleep, systemClock } from "../src/clock";

describe("the system clock", () => {
  it("never calls back early, which would cut a silence short", async () => {
    for (const ms of [0.3, 1, 1.75, 3.65, 25, 31.5]) {
      const due = systemClock.now() + ms;
      await sleep(systemClock, ms);
      assert.ok(systemClock.now() >= due, `${ms} ms`);
    }
  });

  it("calls back after pending promise callbacks, and not at all once cancelled", async () => {
    const calls = [];
    for (const ms of [0, 0.5, 2]) systemClock.after(ms, () => calls.push("cancelled"))();
    const due = sleep(systemClock, 0).then(() => calls.push("timer"));
    void Promise.resolve().then(() => calls.push("promise"));
    await Promise.all([due, sleep(systemClock, 4)]);
    assert.deepEqual(calls, ["promise", "timer"]);
  });
});
