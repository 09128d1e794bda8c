import assert from "node:assert/strict";
import helper from "node-red-node-test-helper";
import meterWrite from "../../src/nodes/meter-write";
import { deploy, undeploy } from "../support/flow";
import { frameOf, isWrite } from "../support/operations";

function writer(meters, properties = {}, password?) {
  const credentials = password === undefined ? {} : { w: { password } };
  return deploy(meters, { w: { type: "meter-write", ...properties } }, { modules: [meterWrite], credentials });
}

const codes = ({ caught }) => caught.map(({ error }) => error.code);

describe("the meter-write node", () => {
  afterEach(undeploy);

  it("writes msg.payload to msg.meter, and keeps the message's other properties", async () => {
    const flow = await writer(["integra-ci3"], { meter: "", settings: {} });
    await flow.input("w", {
      _msgid: "1",
      meter: 1,
      payload: { demandPeriod: 15, wiring: "3p3w" },
      site: "a",
      wouldChange: [],
    });
    assert.deepEqual(flow.out, [
      {
        _msgid: "1",
        site: "a",
        topic: "m1",
        meter: { name: "m1", address: 1, model: "integra-ci3" },
        payload: { wiring: "3p3w", demandPeriod: 15 },
        previous: { wiring: "3p4w", demandPeriod: 60 },
        changed: ["wiring", "demandPeriod"],
        restartRequired: false,
      },
    ]);
  });

  it("lets no message override what is set on the node", async () => {
    const flow = await writer(["integra-ci3", "em26-96"], { meter: "m2", settings: '{ "demandPeriod": "5" }' });
    await flow.input("w", { meter: "m1", payload: { demandPeriod: 30 }, broadcast: true, dryRun: true });
    assert.deepEqual(flow.sim.requests.filter(isWrite).map(frameOf), ["02 06 11 03 00 05"]);
  });

  it("takes neither a blank meter nor address 0 for all, and no permission from a message", async () => {
    const flow = await writer(["em26-96"]);
    await flow.input("w", { payload: { demandPeriod: 5 }, broadcast: true });
    await flow.input("w", { payload: { demandPeriod: 5 }, meter: 0 });
    await flow.input("w", { payload: { demandPeriod: 5 }, meter: { address: 0, model: "em26-96" } });
    await flow.input("w", { payload: { address: 5 }, meter: 1, allowLineSettings: true });
    assert.deepEqual(codes(flow), ["INVALID_INPUT", "UNKNOWN_METER", "INVALID_INPUT", "INVALID_INPUT"]);
    assert.deepEqual([flow.out, flow.sim.requests], [[], []]);
  });

  it("unlocks with its credential, which shows nowhere", async () => {
    const flow = await writer(["integra-ci3"], { meter: "m1" }, "0731");
    await flow.input("w", { payload: { systemCurrent: 400 } });
    flow.sim.meter(1).password = 731;
    await flow.input("w", { payload: { systemCurrent: 400 } });
    assert.deepEqual([codes(flow), flow.out[0].changed], [["WRONG_PASSWORD"], ["systemCurrent"]]);
    const told = [
      flow.caught[0].error.message,
      flow.out[0].payload,
      ...helper.log().args.map(([{ msg }]) => String(msg)),
    ];
    assert.doesNotMatch(JSON.stringify(told), /731/);
  });

  it("reports a malformed credential or settings without quoting them", async () => {
    for (const [properties, password] of [
      [{}, "secret"],
      [{ settings: '{ "password": secret' }, ""],
    ]) {
      const flow = await writer(["integra-ci3"], { meter: "m1", ...properties }, password);
      await flow.input("w", { payload: { systemCurrent: 400 } });
      assert.deepEqual(codes(flow), ["INVALID_CONFIG"]);
      assert.doesNotMatch(flow.caught[0].error.message, /secret/);
      await undeploy();
    }
  });

  it("gives Catch the meter and what was changed, and not a password from the payload", async () => {
    const flow = await writer(["em26-96"], { meter: "m1" });
    flow.sim.next({ refuse: 4 }, (request) => isWrite(request) && request.pdu[2] === 0);
    await flow.input("w", { payload: { demandPeriod: 5, password: 4711 } });
    const [{ error, meter, changed, payload }] = flow.caught;
    assert.deepEqual([error.code, meter.name, changed, flow.out], ["METER_REFUSED", "m1", ["demandPeriod"], []]);
    assert.deepEqual(payload, { demandPeriod: 5, password: "****" });
    assert.doesNotMatch(error.message, /4711/);
  });

  it("keeps a password from Catch also when the node itself is set wrongly", async () => {
    const flow = await writer(["em26-96"], { meter: "nonesuch" });
    await flow.input("w", { payload: { password: 4711 } });
    assert.deepEqual([codes(flow), flow.caught[0].payload], [["UNKNOWN_METER"], { password: "****" }]);
  });

  for (const type of ["full", "nodes"]) {
    it(`locks the meter again when a deploy of type ${type} comes in mid-unlock`, async () => {
      const flow = await writer(["integra-ci3"], { meter: "m1" });
      const device = flow.sim.meter(1);
      // Slow replies keep the write under way while the runtime, on the real clock, gets round to stopping it.
      flow.sim.intercept = () => (device.unlocked ? { delayMs: 60 } : undefined);
      await flow.input("w", { payload: { systemCurrent: 400, wiring: "3p3w", demandPeriod: 15 } }, 0);
      while (!device.unlocked) await flow.clock.advance(5);
      await flow.redeploy({ w: { type: "meter-write", meter: "m1", name: "edited" } }, type);
      assert.equal(frameOf(flow.sim.requests.at(-1)), "01 10 00 0E 00 02 04 00 00 00 00");
      await flow.advance(5000);
      assert.deepEqual([device.unlocked, device.get("demandPeriod")], [false, 60]);
      await flow.input("w", { payload: { demandPeriod: 15 } });
      assert.deepEqual(flow.out.at(-1).changed, ["demandPeriod"]);
    });
  }

  it("passes on its dryRun and allowLineSettings", async () => {
    const flow = await writer(["integra-ci3"], { meter: "m1", dryRun: true, allowLineSettings: true });
    await flow.input("w", { payload: { baudRate: 19200 } });
    assert.deepEqual([flow.out[0].wouldChange, flow.sim.requests.filter(isWrite)], [["baudRate"], []]);
  });

  it("broadcasts, with a message for each meter that followed and an error for each that did not", async () => {
    const flow = await writer(["em26-96", "legrand-04686", "em26-96"], { broadcast: true });
    flow.sim.meter(1).faults.ignoreWrites = true;
    await flow.input("w", { payload: { tariff: 2 } });
    assert.deepEqual(
      flow.out.map(({ topic, payload }) => [topic, payload]),
      [["m3", { tariff: 2 }]],
    );
    assert.deepEqual(
      flow.caught.map(({ meter, error }) => [meter.name, error.code]),
      [["m1", "VERIFY_FAILED"]],
    );
  });
});
