import assert from "node:assert/strict";
import { runChaos } from "../support/chaos";

describe("all line faults at once", () => {
  it("give no wrong value in 20,000 transactions, and every job ends once", async function () {
    this.timeout(120_000);
    const result = await runChaos({ seed: 2026, transactions: 20_000 });
    assert.deepEqual([result.wrong, result.unexpected, result.leftOver], [[], [], 0]);
    assert.equal(result.ended, result.jobs);
    assert.ok(result.transactions >= 20_000 && result.values > 20_000);
    for (const code of ["TIMEOUT", "BAD_FRAME", "METER_OFFLINE", "PORT_UNAVAILABLE", "CANCELLED"])
      assert.ok(result.codes[code] > 0, code);
  });
});
