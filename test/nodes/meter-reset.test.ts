import assert from "node:assert/strict";
import meterReset from "../../src/nodes/meter-reset";
import { deploy, undeploy } from "../support/flow";
import { frameOf, isWrite } from "../support/operations";

function resetter(meters, properties = {}) {
  return deploy(meters, { r: { type: "meter-reset", ...properties } }, { modules: [meterReset] });
}

const codes = ({ caught }) => caught.map(({ error }) => error.code);

describe("the meter-reset node", () => {
  afterEach(undeploy);

  it("takes meter, target and confirmation from the message", async () => {
    const flow = await resetter(["legrand-04686"], { meter: "", target: "" });
    const operatingHours = flow.sim.meter(1).get("operatingHours");
    await flow.input("r", {
      _msgid: "1",
      meter: "m1",
      payload: { target: "operatingHours", confirm: true },
      site: "a",
    });
    assert.deepEqual(flow.out, [
      {
        _msgid: "1",
        site: "a",
        topic: "m1",
        meter: { name: "m1", address: 1, model: "legrand-04686" },
        payload: { target: "operatingHours", before: { operatingHours }, after: { operatingHours: 0 } },
      },
    ]);
  });

  it("lets no message override what is set on the node", async () => {
    const flow = await resetter(["integra-ci3", "em26-96"], { meter: "m2", target: "pulseCounters", confirm: true });
    await flow.input("r", { meter: "m1", payload: { target: "energy", broadcast: true } });
    assert.deepEqual(flow.sim.requests.filter(isWrite).map(frameOf), ["02 06 30 04 00 01"]);
  });

  it("is confirmed only by a real true", async () => {
    const flow = await resetter(["integra-ci3"], { meter: "m1", target: "energy", confirm: "true" });
    const payloads = [true, ...["true", 1, "yes", [true], {}, false, undefined].map((confirm) => ({ confirm }))];
    for (const payload of payloads) await flow.input("r", { payload, confirm: true }, 0);
    assert.deepEqual([codes(flow), flow.sim.requests], [payloads.map(() => "NOT_CONFIRMED"), []]);
  });

  it("takes no blank meter for all, even on a bus of one, and names a bad target", async () => {
    const flow = await resetter(["em26-96"], { confirm: true });
    await flow.input("r", { payload: { target: "energy" }, meter: "" });
    await flow.input("r", { payload: { target: "enrgy" }, meter: 1 });
    await flow.input("r", { payload: "energy", meter: 1 });
    assert.deepEqual([codes(flow), flow.sim.requests], [Array(3).fill("INVALID_INPUT"), []]);
    assert.match(flow.caught[1].error.message, /Did you mean "energy"/);
  });

  it("gives Catch the values before when a later step fails, and no older ones otherwise", async () => {
    const flow = await resetter(["integra-ci3"], { meter: "m1", target: "energy", confirm: true });
    const device = flow.sim.meter(1);
    const total = device.get("activeEnergyImport");
    flow.sim.intercept = () => (device.resetCounts.energy ? { lose: true } : undefined);
    await flow.input("r");
    await flow.input("r", { before: { activeEnergyImport: 1 } });
    assert.deepEqual([codes(flow), flow.out], [["TIMEOUT", "METER_OFFLINE"], []]);
    assert.deepEqual(
      flow.caught.map(({ before }) => before?.activeEnergyImport),
      [total, undefined],
    );
  });

  it("broadcasts to the model of the named meter, and asks for one where two models would do", async () => {
    const flow = await resetter(["em26-96", "legrand-04686", "legrand-04686"], { broadcast: true, confirm: true });
    await flow.input("r", { payload: { target: "operatingHours" } });
    await flow.input("r", { payload: { target: "demand" } });
    assert.deepEqual([codes(flow), flow.sim.requests], [["INVALID_INPUT", "UNSUPPORTED"], []]);
    await flow.input("r", { payload: { target: "operatingHours" }, meter: "m3" });
    assert.deepEqual(
      flow.out.map(({ topic, payload }) => [topic, payload.after.operatingHours]),
      [
        ["m2", 0],
        ["m3", 0],
      ],
    );
  });
});
