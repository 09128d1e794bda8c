import assert from "node:assert/strict";
import { assertReadsTrue, codeOf, warmedUp } from "../support/lines";
import { bench, failure, frameOf, isWrite } from "../support/operations";
import { rig } from "../support/rig";

const TCP = { bus: { transport: "tcp" } };

function behindCache(meters, options = {}) {
  const parts = bench(meters, { ...TCP, ...options });
  parts.sim.faults.gatewayCacheMs = 5000;
  return parts;
}

describe("a gateway that answers from its cache", () => {
  for (const [model, payload] of [
    ["integra-ci3", { pulseWidth: 60, demandPeriod: 20 }],
    ["integra-ci3", { systemCurrent: 400 }],
    ["em26-96", { demandPeriod: 20, ctRatio: 40 }],
  ]) {
    it(`lets ${Object.keys(payload)} be confirmed on the ${model}`, async () => {
      const { write, device } = behindCache([model]);
      const result = await write(payload, { password: model === "integra-ci3" ? 0 : undefined });
      assert.deepEqual([...result.changed].sort(), Object.keys(payload).sort());
      for (const [key, value] of Object.entries(payload)) assert.equal(device.get(key), value);
    });
  }

  for (const model of ["integra-ci3", "em26-96"]) {
    it(`lets a write to the ${model} be confirmed even if the cache is no quicker than the meter`, async () => {
      const { write, sim, clock } = bench([model], TCP);
      const kept = new Map();
      const fromCache = (id, reply) => {
        if (!(clock.now() < kept.get(id)?.until)) kept.set(id, { reply, until: clock.now() + 5000 });
        return Buffer.concat([reply.subarray(0, 2), kept.get(id).reply.subarray(2)]);
      };
      sim.intercept = (request) => (isWrite(request) ? {} : { replace: (reply) => fromCache(frameOf(request), reply) });
      assert.deepEqual((await write({ demandPeriod: 20 })).changed, ["demandPeriod"]);
    });
  }

  it("does not make a setting that was just changed look as if it needed no write", async () => {
    const { write, device } = behindCache(["integra-ci3"]);
    const before = device.get("pulseWidth");
    await write({ pulseWidth: 60 });
    await write({ pulseWidth: before });
    assert.deepEqual([before !== 60, device.get("pulseWidth")], [true, before]);
  });

  it("still shows up a meter that keeps the old value", async () => {
    const { write, device } = behindCache(["integra-ci3"]);
    device.faults.ignoreWrites = true;
    await failure(write({ pulseWidth: 60 }), "VERIFY_FAILED");
  });

  it("lets a reset be confirmed", async () => {
    const { reset, read } = behindCache(["integra-ci3"]);
    assert.ok((await read(1, "activeEnergyImport")).payload.activeEnergyImport > 100);
    await reset("energy");
    assert.deepEqual((await read(1, "activeEnergyImport")).payload, { activeEnergyImport: 0 });
  });

  it("does not pair a count from before a new prefix with that prefix", async () => {
    const { write, read, device } = behindCache(["integra-ci3"]);
    device.set("activeEnergyImport", 2000);
    await read(1, "activeEnergyImport");
    await write({ energyPrefix: "M" }, { password: 0 });
    assert.deepEqual((await read(1, "activeEnergyImport")).payload, { activeEnergyImport: 2000 });
  });

  it("is polled without an error", async () => {
    const { read, clock } = behindCache(["integra-ci3", "em26-96"], { simulator: { frozen: false } });
    for (let round = 0; round < 40; round++) {
      for (const address of [1, 2]) assert.deepEqual((await read(address, "activePower", "energy")).missing, {});
      await clock.advance(200 * round);
    }
  });

  it("does not answer a ping for a meter whose echo has stopped, even if the cache is no quicker than it", async () => {
    const { run, meter, sim } = bench(["em26-96"], TCP);
    assert.equal((await run(meter.ping())).online, true);
    sim.intercept = ({ pdu }) => (pdu[0] === 8 ? { refuse: 0x0b } : undefined);
    assert.deepEqual(await run(meter.ping()), { online: false, roundTripMs: null });
  });

  for (const model of ["integra-ci3", "em26-96", "legrand-04686"]) {
    it(`does not answer a ping for a ${model} that has gone`, async () => {
      const { run, read, meter, device } = behindCache([model]);
      await read(1, "voltageL1N");
      assert.equal((await run(meter.ping())).online, true);
      device.faults.dead = true;
      assert.deepEqual(await run(meter.ping()), { online: false, roundTripMs: null });
      assert.equal(meter.station.state, "offline");
    });
  }
});

describe("a Modbus TCP device with a unit of its own", () => {
  for (const address of [0, 255]) {
    it(`is read at ${address}, whatever its model, listed or not`, async () => {
      for (const model of ["integra-ci3", "em26-96", "sdm630"]) {
        for (const meters of [undefined, []]) {
          const line = rig([{ model, address }], { bus: { transport: "tcp", ...(meters && { meters }) } });
          line.sim.meter(address).set("frequency", 49.5);
          assert.deepEqual((await line.read({ address, model }, "frequency")).payload, { frequency: 49.5 });
          assert.equal(line.sim.requests[0].bytes[6], address);
        }
      }
    });
  }

  it("is refused at 0 on a line where that is the broadcast", () => {
    for (const transport of ["serial", "rtu-tcp"]) {
      assert.throws(() => rig([{ model: "em26-96", address: 0 }], { bus: { transport } }), { code: "INVALID_CONFIG" });
    }
  });

  it("takes no write or reset at 0, and bars broadcasts", async () => {
    const { write, reset, writeAll, sim } = bench([{ model: "em26-96", address: 0 }, "em26-96"], TCP);
    await failure(write({ demandPeriod: 20 }), "UNSUPPORTED", /unit 0/);
    await failure(reset("demandMax"), "UNSUPPORTED", /unit 0/);
    await failure(writeAll({ demandPeriod: 20 }), "UNSUPPORTED", /might act on a broadcast/);
    assert.deepEqual(sim.requests, []);
  });

  it("takes a write at 255", async () => {
    const { write, device } = bench([{ model: "integra-ci3", address: 255 }], TCP);
    await write({ pulseWidth: 60 });
    assert.equal(device.get("pulseWidth"), 60);
  });
});

describe("a gateway that labels its replies its own way", () => {
  for (const replyUnit of [0, 255]) {
    it(`is read when each says unit ${replyUnit}`, async () => {
      const line = await warmedUp(rig, 2, TCP);
      line.sim.faults.replyUnit = replyUnit;
      for (const address of [1, 2]) await assertReadsTrue(line, address);
    });
  }

  it("is not believed when a reply says another meter's unit", async () => {
    const line = await warmedUp(rig, 1, TCP);
    line.sim.faults.replyUnit = 7;
    assert.equal(await codeOf(line.read(1, "frequency")), "BAD_FRAME");
  });

  for (const transactionOffset of [1, 0x100, 0xffff]) {
    it(`is named for its transaction number when that is off by ${transactionOffset}`, async () => {
      const line = rig(["integra-ci3", "em26-96"], TCP);
      line.sim.faults.transactionOffset = transactionOffset;
      for (const address of [1, 2, 1, 2]) {
        const error = await failure(line.read(address), "BAD_FRAME", /transaction number \d+/);
        assert.doesNotMatch(error.message, /time-out|baud/);
      }
    });
  }
});
