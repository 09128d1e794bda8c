import assert from "node:assert/strict";
import { onEachMultiple } from "../../src/nodes/metronome";
import { FakeClock } from "../support/fake-clock";

describe("polls that are due together", () => {
  it("are called in one go and once each, however far apart their timers fire", async () => {
    const clock = new FakeClock();
    const after = clock.after.bind(clock);
    let timers = 0;
    clock.after = (ms, callback) => after(ms + (timers++ % 3), callback);
    const times = { 1000: [], 2000: [] };
    for (const intervalMs of [1000, 2000]) onEachMultiple(clock, intervalMs, () => times[intervalMs].push(clock.now()));
    await clock.advance(10_500);
    assert.equal(times[1000].length, 11);
    assert.deepEqual(
      times[2000],
      times[1000].filter((_, index) => index % 2 === 0),
    );
  });
});
