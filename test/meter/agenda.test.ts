import assert from "node:assert/strict";
import { codeOf, EVERY_LINE, itOn, warmedUp } from "../support/lines";
import { rig } from "../support/rig";

const withoutTime = (reading) => ({ ...reading, timestamp: 0 });

async function readInFull(make, count = 1) {
  const line = await warmedUp(make, count);
  for (let round = 0; round < 2; round++) for (const { info } of line.line.meters) await line.read(info.address);
  line.sent();
  return line;
}

describe("reads of one meter that wait together", () => {
  itOn(EVERY_LINE, "share their exchanges, and each gets what it would have got alone", async (make) => {
    const line = await readInFull(make);
    const lists = [["energy"], ["frequency", "tariff"], ["instant"], ["measurements"]];
    const alone = [];
    for (const list of lists) {
      line.sent();
      alone.push(withoutTime(await line.read(1, ...list)));
    }
    const requestsOfWidest = line.sent().length;
    const together = await line.run(Promise.all(lists.map((list) => line.meter.read(list))));
    assert.equal(line.sent().length, requestsOfWidest);
    assert.deepEqual(together.map(withoutTime), alone);
    assert.deepEqual(together[1].missing, { tariff: "unsupported" });
  });

  it("are planned as one list, so that neighbours go in one request", async () => {
    const line = await warmedUp(rig);
    await line.run(Promise.all([line.meter.read(["voltageL1N"]), line.meter.read(["voltageL2N"])]));
    assert.deepEqual(line.sent(), ["01 04 00 00 00 04 F1 C9"]);
  });

  it("do not fail for a register that only another one asked for", async () => {
    const line = await warmedUp(rig);
    line.sim.intercept = ({ pdu }) => (pdu.readUInt16BE(1) === 0x0046 ? { refuse: 4 } : undefined);
    const reads = [["frequency"], ["voltageL1N"]].map((list) => codeOf(line.meter.read(list)));
    assert.deepEqual(await line.run(Promise.all(reads)), ["METER_REFUSED", "no error"]);
  });

  it("still tell one of them that the meter refuses its whole list", async () => {
    const line = await warmedUp(rig);
    line.sim.intercept = ({ pdu }) => (pdu[0] === 4 && pdu.readUInt16BE(1) < 4 ? { refuse: 2 } : undefined);
    const reads = [["voltageL1N", "voltageL2N"], ["frequency"]].map((list) => codeOf(line.meter.read(list)));
    assert.deepEqual(await line.run(Promise.all(reads)), ["METER_REFUSED", "no error"]);
  });

  it("go on when the one that leads them withdraws", async () => {
    const line = await readInFull(rig);
    const leader = new AbortController();
    const reads = [
      codeOf(line.meter.read(["frequency"], leader.signal, "a")),
      codeOf(line.meter.read([], undefined, "b")),
    ];
    await line.clock.advance(100);
    leader.abort();
    assert.deepEqual(await line.run(Promise.all(reads)), ["CANCELLED", "no error"]);
  });
});

describe("a stream of short reads of one meter", () => {
  it("does not starve a long read of that meter", async () => {
    const line = rig(["em26-96"]);
    await line.read(1);
    let isStopped = false;
    const stream = async () => {
      while (!isStopped) await line.meter.read(["frequency"], undefined, "quick", 100);
    };
    const streaming = stream();
    await line.clock.advance(10);
    const long = await line.run(line.meter.read([], undefined, "slow", 60_000), 20_000);
    isStopped = true;
    await line.run(streaming);
    assert.equal(long.payload.voltageL1N, line.sim.meter(1).get("voltageL1N"));
  });
});

describe("a short read that passes a long one of the same meter", () => {
  it("gets no value from before it asked", async () => {
    const line = await readInFull(rig);
    const long = line.meter.read();
    await line.clock.advance(300);
    line.sim.meter(1).set("voltageL1N", 240);
    const short = await line.read(1, "voltageL1N");
    assert.deepEqual(short.payload, { voltageL1N: 240 });
    assert.equal((await line.run(long)).payload.voltageL1N, 231.5);
    assert.ok(short.timestamp < (await long).timestamp);
  });

  it("does not make the long one's earlier count look like a fall", async () => {
    const line = await readInFull(rig);
    await line.read(1);
    const usual = line.sent().length;
    const meter = line.sim.meter(1);
    const later = Math.ceil(meter.get("activeEnergyImport")) + 0.5;
    let short;
    meter.onRead = (key) => {
      if (key !== "activeEnergyImport" || short) return;
      short = line.meter.read(["activeEnergyImport"]);
      queueMicrotask(() => meter.set("activeEnergyImport", later));
    };
    const long = await line.read(1);
    assert.deepEqual([(await short).payload.activeEnergyImport, long.payload.activeEnergyImport], [later, later]);
    assert.equal(line.sent().length, usual + 1);
  });
});
