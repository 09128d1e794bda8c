import assert from "node:assert/strict";
import { bench, failure } from "../../support/operations";

describe("checking a payload for meter-write", () => {
  it("lists each bad key with what is allowed, before a byte is sent", async () => {
    const { write, sim } = bench(["integra-ci3"]);
    const payload = { pulseWidth: 100, demandPeriod: 7, wiring: 3, systemCurrent: 2.5, demandPerod: 5, frequency: 50 };
    const { message, forCatch } = await failure(write(payload), "INVALID_INPUT");
    assert.equal(
      message,
      "For the integra-ci3: demandPeriod must be one of 0, 5, 8, 10, 15, 20, 30, 60 (min), not 7. " +
        'wiring must be one of "1p2w", "3p3w", "3p4w", not 3. ' +
        "systemCurrent must be a whole number from 1 to 9999 (A), not 2.5. " +
        '"demandPerod" is not a setting. Did you mean "demandPeriod"? frequency can only be read. Nothing was written.',
    );
    assert.deepEqual([forCatch, sim.requests], [{ changed: [] }, []]);
  });

  it("refuses whatever is not an object of plain values", async () => {
    const { write, sim } = bench(["integra-ci3"]);
    const blanks = [null, undefined, "", " ", false, [], [0], {}, NaN, "0x0"].map((demandPeriod) => ({ demandPeriod }));
    const inherited = JSON.parse('{ "__proto__": 1, "constructor": 1 }');
    for (const payload of [undefined, null, 15, "x", [], {}, Buffer.from([1]), inherited, ...blanks]) {
      await failure(write(payload), "INVALID_INPUT");
    }
    assert.deepEqual(sim.requests, []);
  });

  it("takes numbers and booleans as text, and forgives binary noise but no finer step", async () => {
    const { write } = bench(["em26-96"]);
    const { payload } = await write({ demandPeriod: "20", output1NormallyEnergised: "true", ctRatio: 1.1 * 3 });
    assert.deepEqual(payload, { demandPeriod: 20, output1NormallyEnergised: true, ctRatio: 3.3 });
    await failure(write({ ctRatio: 20.55 }), "INVALID_INPUT", /1 to 60000 in steps of 0.1/);
  });

  for (const [partNumber, variant, applications, wiring] of [
    ["EM2696AV53H03S1PFA", "PFA", "ABCG", false],
    ["EM2696AV53H03S1PFB", "PFB", "EFH", false],
    ["EM2696AV53H03S1X", "X", "ABCDEFGH", true],
  ]) {
    it(`keeps the rules of the EM26's ${variant} variant`, async () => {
      const { write, device, writes, sim } = bench(["em26-96"]);
      device.set("variant", variant);
      device.set("partNumber", partNumber);
      device.set("application", applications.at(-1));
      for (const application of "ABCDEFGH") {
        sim.requests.length = 0;
        if (applications.includes(application))
          assert.deepEqual((await write({ application })).changed, ["application"]);
        else {
          await failure(write({ demandPeriod: 5, application }), "INVALID_INPUT", RegExp(`variant is "${variant}"`));
          assert.deepEqual(writes(), []);
        }
      }
      if (wiring) assert.deepEqual((await write({ wiring: "1p2w" })).changed, ["wiring"]);
      else await failure(write({ wiring: "1p2w" }), "INVALID_INPUT", /wiring must be "3p4w"/);
    });
  }

  it("refuses a command that the meter's set-up would ignore", async () => {
    const { write, writes } = bench(["em26-96"]);
    await failure(write({ digitalOutput2: true }), "INVALID_INPUT", /only when output2Function is "remote"/);
    await failure(write({ tariff: 2, input1Function: "tariff" }), "INVALID_INPUT", /while a digital input does/);
    assert.deepEqual(writes(), []);
  });

  it("says why a Legrand, or any meter over N2, takes no setting", async () => {
    await failure(bench(["legrand-04686"]).write({ ctRatio: 5 }), "UNSUPPORTED", /front panel/);
    const { write, sim } = bench(["integra-ci3"], { bus: { protocol: "n2" } });
    await failure(write({ demandPeriod: 15 }), "UNSUPPORTED", /N2 .* no settings/);
    assert.deepEqual(sim.requests, []);
  });

  it("writes nothing to a meter of another model", async () => {
    const { write, writes } = bench([{ model: "em26-96", actual: "em24" }]);
    await failure(write({ demandPeriod: 5 }), "WRONG_MODEL");
    assert.deepEqual(writes(), []);
  });
});
