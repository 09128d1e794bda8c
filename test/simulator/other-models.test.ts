import assert from "node:assert/strict";
import { MODELS } from "../../src/catalogue/models";
import { loadMap } from "../../src/catalogue/own";
import { connect } from "./support";

describe("a simulated EM26-96", () => {
  it("sends the low word first, through either read function", async () => {
    const { ask, meter } = await connect(["em26-96"]);
    meter.set("activePowerL1", -12345.6);
    assert.equal(await ask("04 0012 0002"), "04 04 1D C0 FF FE");
    assert.equal(await ask("03 0012 0002"), "03 04 1D C0 FF FE");
  });

  it("gives its identity only in a read of one word", async () => {
    const { ask, meter } = await connect(["em26-96"]);
    meter.set("voltageL3L1", 400);
    assert.equal(await ask("04 000B 0001"), "04 02 00 4E");
    assert.equal(await ask("04 000A 0002"), "04 04 0F A0 00 00");
  });

  for (const [what, request, reply] of [
    ["12 words", "04 0000 000C", "84 03"],
    ["half of a value", "04 0000 0003", "84 02"],
    ["two status words at once", "04 0300 0002", "84 02"],
    ["a read of a reset command", "04 3000 0001", "84 02"],
    ["function 16", "10 1103 0001 02 0005", "90 01"],
    ["a demand period of 31", "06 1103 001F", "86 03"],
    ["half of a ratio that leaves it out of range", "06 112C 0005", "86 03"],
    ["a tariff without its marker", "06 1127 0100", "86 03"],
  ]) {
    it(`refuses ${what}`, async () => assert.equal(await (await connect(["em26-96"])).ask(request), reply));
  }

  it("keeps to the choices of its variant", async () => {
    const { ask, meter } = await connect(["em26-96"]);
    meter.set("variant", "PFA");
    assert.equal(await ask("04 0302 0001"), "04 02 00 00");
    assert.equal(await ask("06 1101 0004"), "86 03");
    assert.equal(await ask("06 1101 0006"), "06 11 01 00 06");
  });

  it("takes a ratio a word at a time, and scales the currents by it", async () => {
    const { ask, meter } = await connect(["em26-96"]);
    meter.setLoad({ current: 10 });
    await ask("06 112C 0190");
    assert.equal(meter.get("currentL1"), 20);
    await ask("06 112D 0001");
    assert.equal(meter.get("ctRatio"), 6593.6);
  });

  it("follows the tariff command, and packs its inputs into one word", async () => {
    const { ask, meter } = await connect(["em26-96"]);
    await ask("06 1127 025A");
    meter.set("digitalInput2", true);
    assert.equal(await ask("04 0301 0001"), "04 02 00 02");
    assert.equal(await ask("04 0300 0001"), "04 02 00 05");
  });

  it("answers a change of address from the old one, and then moves", async () => {
    const { ask } = await connect(["em26-96"]);
    assert.equal(await ask("06 110A 0007"), "06 11 0A 00 07");
    assert.equal(await ask("04 110A 0001"), "");
    assert.equal(await ask("04 110A 0001", 7), "04 02 00 07");
  });

  it("acts on a broadcast in silence, and ignores a reset value other than 1", async () => {
    const { ask, line } = await connect(["em26-96", "em26-96", "legrand-04686"]);
    assert.equal(await ask("06 3003 0002"), "06 30 03 00 02");
    assert.equal(await ask("06 3003 0001", 0), "");
    assert.deepEqual(
      line.meters.map(({ resetCounts }) => resetCounts),
      [{ operatingHours: 1 }, { operatingHours: 1 }, {}],
    );
  });

  it("marks an overflow in the high word", async () => {
    const { ask, meter } = await connect(["em26-96"]);
    meter.set("voltageL1N", { missing: "overflow" });
    assert.equal(await ask("04 0000 0002"), "04 04 FF FF 7F FF");
  });
});

describe("a simulated Legrand 046 86", () => {
  it("sends a power's size and sign apart, in the unit of its ratio's band", async () => {
    const { ask, meter } = await connect(["legrand-04686"]);
    meter.set("activePowerL1", -1000);
    assert.equal(await ask("03 102C 0002"), "03 04 00 01 86 A0");
    assert.equal(await ask("03 1032 0001"), "03 02 00 01");
    meter.set("ctRatio", 6000);
    assert.equal(await ask("03 102C 0002"), "03 04 00 00 03 E8");
  });

  it("has functions 03 and 16 alone, and at most 50 words", async () => {
    const { ask } = await connect(["legrand-04686"]);
    assert.equal(await ask("03 0300 0001"), "03 02 00 11");
    assert.equal(await ask("04 1000 0002"), "84 01");
    assert.equal(await ask("08 0000 AA55"), "88 01");
    assert.equal(await ask("03 1000 0033"), "83 03");
  });

  it("resets by bit, and can answer in the form that its guide draws", async () => {
    const { ask, meter } = await connect(["legrand-04686"]);
    assert.equal(await ask("10 00C8 0001 02 0010"), "10 00 C8 00 01");
    meter.faults.countedWriteReply = true;
    assert.equal(await ask("10 00C8 0001 02 0018"), "10 02 00 18");
    assert.deepEqual(meter.resetCounts, { demandMax: 2, operatingHours: 1 });
  });
});

describe("any simulated model", () => {
  it("gives the frames captured from an SDM230", async () => {
    const { frame, meter } = await connect(["sdm230"]);
    meter.set("activeEnergyImport", 10909.282);
    assert.equal(await frame("01 04 00 48 00 02 F1 DD"), "01 04 04 46 2A 75 21 29 8C");
    assert.equal(await frame("01 03 00 0B 00 01 F5 C8"), "01 03 02 00 A8 B9 FA");
  });

  for (const model of MODELS.values()) {
    it(`has a value for every key that its variant of ${model.id} has`, async () => {
      const { meter } = await connect([model]);
      const lacking = model.values.filter(({ key }) => ![undefined, "unsupported"].includes(meter.get(key).missing));
      assert.deepEqual(lacking, []);
    });
  }

  it("serves a user's own map, with keys that it has never heard of", async () => {
    const text = "key,type,address,function,scale,unit\nflow,uint16,0,4,0.1,\nactivePower,int32,2,4,0.001,kW";
    const { ask, meter } = await connect([loadMap({ model: "boiler", text })]);
    assert.ok(meter.get("flow") > 0);
    meter.set("flow", 25.6);
    meter.set("activePower", 4096);
    assert.equal(await ask("04 0000 0004"), "04 08 01 00 00 00 00 00 10 00");
  });

  it("names the nearest key for one that it lacks", async () => {
    const { meter } = await connect(["integra-ci3"]);
    assert.throws(() => meter.set("voltageL1", 1), /Did you mean "voltageL1N"/);
  });
});
