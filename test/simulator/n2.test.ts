import assert from "node:assert/strict";
import { checksum, hexToFloat } from "../../src/protocol/n2/checksum";
import { connect } from "./support";

async function identified(model = "integra-ci3") {
  const master = await connect([model], { protocol: "n2" });
  await master.say(">01FA7");
  const command = (text) => master.say(`>01${text}${checksum(`01${text}`)}`);
  const point = async (object) => hexToFloat((await command(`15${object}02`)).slice(3, 11));
  return { ...master, command, point };
}

describe("a simulated meter on N2", () => {
  it("refuses everything after power-up until it is identified", async () => {
    const { say, meter } = await connect(["integra-ci3"], { protocol: "n2" });
    meter.set("voltageL1N", 230.5);
    assert.equal(await say(">0115000289"), "N00");
    assert.equal(await say(">01FA7"), "A1061");
    assert.equal(await say(">0115000289"), "A0043668000FB");
    meter.faults.shortValues = true;
    assert.equal(await say(">0115000289"), "A436680009B");
    meter.powerCycle();
    assert.equal(await say(">0115000289"), "N00");
  });

  it("names what is wrong with a request", async () => {
    const { say, command } = await identified();
    assert.equal(await say(">0115000288"), "N02");
    assert.deepEqual(
      [await command("9"), await command("1500"), await command("154802"), await command("150009")],
      ["N01", "N05", "N10", "N11"],
    );
  });

  it("gives power in kW, and an energy in tenths over two points", async () => {
    const { point, meter } = await identified();
    meter.set("activePower", 12500);
    meter.set("activeEnergyImport", 1234567.8);
    assert.deepEqual([await point("1D"), await point("23"), await point("24")], [12.5, 345678, 12]);
    meter.set("energyPrefix", "M");
    assert.deepEqual([await point("23"), await point("24")], [12345, 0]);
  });

  it("can carry between the low and the high point", async () => {
    const { point, meter } = await identified("integra-ci1");
    meter.set("activeEnergyImport", 99999.9);
    meter.faults.carry = true;
    assert.deepEqual([await point("00"), await point("01")], [999999, 1]);
  });

  it("resets on an override of RESET, and takes the release", async () => {
    const { say, command, meter } = await identified();
    assert.equal(await command("7205473F800000"), "N12");
    assert.equal(await say(">01720547447CC0004F"), "A");
    assert.equal(await say(">017305479B"), "A");
    assert.equal(meter.get("activeEnergyImport"), 0);
    assert.deepEqual(meter.resetCounts, { energy: 1 });
  });
});
