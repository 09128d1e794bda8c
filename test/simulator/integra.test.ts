import assert from "node:assert/strict";
import { connect, LINE } from "./support";

const UNLOCK = "10 0018 0002 04 00000000";
const LOCK_STATUS = "03 000E 0002";
const SET_1P2W = "10 000A 0002 04 3F800000";

describe("a simulated Integra", () => {
  it("answers the guide's example frames", async () => {
    const { frame, meter } = await connect(["integra-ci3"]);
    meter.setWords(4, 0, [0x4366, 0x3334]);
    meter.set("demandElapsed", 1);
    assert.equal(await frame("01 04 00 00 00 02 71 CB"), "01 04 04 43 66 33 34 1B 38");
    assert.equal(await frame("01 03 00 00 00 02 C4 0B"), "01 03 04 3F 80 00 00 F7 CF");
    assert.equal(await frame("01 10 00 02 00 02 04 42 70 00 00 67 D5"), "01 10 00 02 00 02 E0 08");
    assert.equal(await frame("01 08 00 00 AA 55 5E 94"), "01 08 00 00 AA 55 5E 94");
    assert.equal(meter.get("demandElapsed"), 0);
  });

  it("ignores a bad CRC, another address and a broadcast", async () => {
    const { frame, ask, meter } = await connect(["integra-ci3"]);
    assert.equal(await frame("01 04 00 00 00 02 71 CC"), "");
    assert.equal(await ask("04 0000 0002", 9), "");
    assert.equal(await ask("10 0002 0002 04 41700000", 0), "");
    assert.equal(meter.get("demandPeriod"), 60);
  });

  for (const [what, request, reply] of [
    ["82 words", "04 0000 0052", "84 03"],
    ["an odd count", "04 0000 0003", "84 02"],
    ["an odd start", "04 0001 0002", "84 02"],
    ["a gap among the holding registers", "03 0002 0006", "83 02"],
    ["an address with nothing at it", "04 2000 0002", "84 02"],
    ["function 06", "06 0002 0001", "86 01"],
    ["an unknown function", "11", "91 01"],
    ["another diagnostic", "08 0001 0000", "88 01"],
    ["a demand period of 7", "10 0002 0002 04 40E00000", "90 03"],
    ["two parameters in one write", "10 000A 0004 08 40400000 42C80000", "90 02"],
    ["a write to a read-only register", "10 0006 0002 04 43660000", "90 02"],
    ["reset code 4", "10 00D8 0002 04 40800000", "90 03"],
  ]) {
    it(`refuses ${what}`, async () => assert.equal(await (await connect(["integra-ci3"])).ask(request), reply));
  }

  it("gives 80 words, zeros in the gaps, and its type value for any single word", async () => {
    const { ask } = await connect(["integra-ci3"]);
    assert.match(await ask("04 0000 0050"), /^04 A0( ..){160}$/);
    assert.match(await ask("04 002A 0006"), /^04 0C 43( ..){3} 00 00 00 00 4/);
    assert.equal(await ask("03 000B 0001"), "03 02 00 00");
  });

  it("sends an inductive power factor as negative, and energy under its prefix", async () => {
    const { ask, meter } = await connect(["integra-ci3"]);
    meter.set("powerFactor", 0.5);
    meter.set("activeEnergyImport", 2000);
    assert.equal(await ask("04 003E 0002"), "04 04 BF 00 00 00");
    assert.equal(await ask("04 0048 0002"), "04 04 44 FA 00 00");
    await ask("10 001E 0002 04 3F800000");
    assert.equal(await ask("04 0048 0002"), "04 04 40 00 00 00");
  });

  it("takes its register order from the order in which 2141 is written", async () => {
    const { ask } = await connect(["integra-ci3"]);
    assert.equal(await ask("10 0028 0002 04 D000 4505"), "10 00 28 00 02");
    assert.equal(await ask("03 000A 0002"), "03 04 00 00 40 40");
    await ask("10 0028 0002 04 4505 D000");
    assert.equal(await ask("03 000A 0002"), "03 04 40 40 00 00");
  });

  it("guards the wiring with its password, and then reads zero on the absent phases", async () => {
    const { ask, meter } = await connect(["integra-ci3"]);
    assert.equal(await ask(SET_1P2W), "90 01");
    await ask("10 0018 0002 04 3F800000");
    assert.equal(await ask(LOCK_STATUS), "03 04 00 00 00 00");
    await ask(UNLOCK);
    assert.equal(await ask(LOCK_STATUS), "03 04 3F 80 00 00");
    assert.equal(await ask(SET_1P2W), "10 00 0A 00 02");
    assert.equal(await ask("04 0002 0002"), "04 04 00 00 00 00");
    assert.equal(meter.get("activePower"), meter.get("activePowerL1"));
    assert.equal(meter.get("systemPower"), 23000);
    await ask("10 000E 0002 04 00000000");
    assert.equal(await ask(SET_1P2W), "90 01");
  });

  it("locks again a minute after the lock was last read", async () => {
    const { ask, clock, meter } = await connect(["integra-ci3"]);
    await ask(UNLOCK);
    await clock.advance(50_000);
    await ask(LOCK_STATUS);
    await clock.advance(50_000);
    await ask("04 0000 0002");
    assert.equal(meter.unlocked, true);
    await clock.advance(10_000);
    assert.equal(meter.unlocked, false);
  });

  it("moves to a new address and parity only at a restart", async () => {
    const { ask, meter, line } = await connect(["integra-ci3"]);
    await ask("10 0014 0002 04 41100000");
    await ask("10 0012 0002 04 3F800000");
    assert.equal(await ask("03 0014 0002"), "03 04 41 10 00 00");
    meter.powerCycle();
    assert.equal(await ask("03 0014 0002", 9), "");
    line.settings = { ...LINE, parity: "even" };
    assert.equal(await ask("03 0014 0002", 1), "");
    assert.equal(await ask("03 0014 0002", 9), "03 04 41 10 00 00");
  });

  it("clears only what a reset code names", async () => {
    const { ask, meter } = await connect(["integra-ci3"]);
    await ask("10 00D8 0002 04 40000000");
    assert.equal(meter.get("activePowerDemandMax"), 0);
    assert.ok(meter.get("activeEnergyImport") > 1000);
    await ask("10 00D8 0002 04 3F800000");
    assert.equal(meter.get("activeEnergyImport"), 0);
    assert.deepEqual(meter.resetCounts, { demandMax: 1, energy: 1 });
  });
});
