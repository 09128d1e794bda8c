import assert from "node:assert/strict";
import { MODELS } from "../../src/catalogue/models";
import { bytes, connect, spaced } from "./support";

/** The EM26's identification code, under transaction `number`. */
const askCode = (number, unit) => `00 ${number} 00 00 00 06 ${unit} 04 00 0B 00 01`;
const code = (number, unit) => `00 ${number} 00 00 00 05 ${unit} 04 02 00 4E`;
const askVoltage = (number) => `00 ${number} 00 00 00 06 01 04 00 00 00 02`;

async function gateway(faults) {
  const master = await connect(["em26-96"], { framing: "tcp", record: true });
  Object.assign(master.line.faults, faults);
  return master;
}

describe("the simulator's gateway", () => {
  it("keeps a request waiting while it spends its time-out on a silent meter", async () => {
    const { frame, clock, heard } = await gateway({ gatewayQueues: true, gatewayTimeoutMs: 2500 });
    assert.equal(await frame(`${askCode("01", "09")} ${askCode("02", "01")}`, 2500), "");
    await clock.advance(200);
    assert.equal(spaced(heard()), `00 01 00 00 00 03 09 84 0B ${code("02", "01")}`);
  });

  it("can stay silent when that time is up", async () => {
    const { frame } = await gateway({ gatewayQueues: true, gatewaySilent: true });
    assert.equal(await frame(`${askCode("01", "09")} ${askCode("02", "01")}`, 2200), code("02", "01"));
  });

  it("drops the waiting requests of a client that has left, and finishes the one on the wire", async () => {
    const master = await gateway({ gatewayQueues: true });
    master.link.write(bytes(`${askCode("01", "09")} ${askCode("02", "09")}`));
    await master.open();
    assert.equal(await master.frame(askCode("03", "01"), 1900), "");
    await master.clock.advance(300);
    assert.equal(spaced(master.heard()), code("03", "01"));
  });

  it("answers a repeated read from its cache, refreshes that afterwards, and lets it expire", async () => {
    const { frame, meter, clock } = await gateway({ gatewayCacheMs: 5000 });
    meter.set("voltageL1N", 230);
    assert.equal(await frame(askVoltage("01")), "00 01 00 00 00 07 01 04 04 08 FC 00 00");
    meter.set("voltageL1N", 240);
    assert.equal(await frame(askVoltage("02")), "00 02 00 00 00 07 01 04 04 08 FC 00 00");
    meter.faults.dead = true;
    assert.equal(await frame(askVoltage("03")), "00 03 00 00 00 07 01 04 04 09 60 00 00");
    await clock.advance(5000);
    assert.equal(await frame(askVoltage("04"), 2100), "00 04 00 00 00 03 01 84 0B");
  });

  it("misnumbers its replies, and gives them another unit", async () => {
    const { frame } = await gateway({ transactionOffset: 1, replyUnit: 255 });
    assert.equal(await frame(askCode("01", "01")), code("02", "FF"));
  });

  it("serves a device whose own unit is 0", async () => {
    const { frame } = await connect([], { framing: "tcp", meters: [{ address: 0, model: MODELS.get("em26-96") }] });
    assert.equal(await frame(askCode("01", "00")), code("01", "00"));
  });
});
