import assert from "node:assert/strict";
import meterDiag from "../../src/nodes/meter-diag";
import { deploy, undeploy } from "../support/flow";

const WATCH = { type: "meter-diag", action: "watch" };

async function watching(meters, nodes = { watch: WATCH }, bus = {}) {
  const flow = await deploy(meters, nodes, { modules: [meterDiag], bus });
  /** What was reported while this time passed. */
  const during = async (ms) => {
    await flow.advance(ms);
    const reports = flow.out.splice(0).filter(({ payload }) => "online" in payload);
    return reports.map(({ meter, payload }) => `${meter.name} ${payload.online}: ${payload.reason}`);
  };
  return { flow, sim: flow.sim, during };
}

describe("meter-diag's watch", () => {
  afterEach(undeploy);

  for (const bus of [{}, { transport: "rtu-tcp" }, { transport: "tcp" }, { protocol: "n2" }]) {
    it(`tells each change once, with no input and no poll, on ${JSON.stringify(bus)}`, async () => {
      const { flow, sim, during } = await watching(["integra-ci3", "integra-ci1"], undefined, bus);
      assert.deepEqual(await during(1000), ["m1 true: it answers", "m2 true: it answers"]);
      assert.deepEqual(await during(20_000), []);
      sim.meter(2).faults.dead = true;
      assert.deepEqual(await during(8000), ["m2 false: it does not answer"]);
      assert.deepEqual(await during(60_000), []);
      sim.meter(2).faults.dead = false;
      assert.deepEqual(await during(31_000), ["m2 true: it answers"]);
      assert.deepEqual(flow.caught, []);
    });
  }

  it("reports a meter that is silent from the start, and leaves it to the back-off", async () => {
    const { flow, during } = await watching([{ model: "em26-96", actual: null }]);
    assert.deepEqual(await during(70_000), ["m1 false: it does not answer"]);
    flow.sent();
    await during(120_000);
    assert.ok(flow.sent().length <= 4);
  });

  it("takes one lost reply for no outage", async () => {
    const { sim, during } = await watching(["legrand-04686"]);
    await during(1000);
    sim.next({ drop: true });
    assert.deepEqual(await during(20_000), []);
  });

  it("pings only a meter that nothing else has heard", async () => {
    const { sim, during } = await watching(["integra-ci3", "integra-ci3"], {
      watch: WATCH,
      poll: { meter: "m1", values: ["frequency"], interval: 2 },
    });
    await during(2000);
    sim.requests.length = 0;
    await during(60_000);
    const pings = (meter) => sim.requests.filter(({ address, pdu }) => address === meter && pdu[0] === 8).length;
    assert.equal(pings(1), 0);
    assert.ok(pings(2) >= 9 && pings(2) <= 12, `${pings(2)}`);
  });

  it("counts a lost port as offline, for its own meter only", async () => {
    const { sim, during } = await watching(["em26-96", "em26-96"], { watch: { ...WATCH, meter: "m2" } });
    await during(1000);
    sim.unplug();
    assert.deepEqual(await during(20_000), ["m2 false: the port is unavailable"]);
    sim.plugIn();
    assert.deepEqual(await during(3000), ["m2 true: it answers"]);
  });

  it("is started by a message, once however many come", async () => {
    const { flow, during } = await watching(["em26-96"], { diag: { type: "meter-diag" } });
    for (const site of ["north", "south"]) await flow.input("diag", { payload: { action: "watch" }, site }, 2000);
    assert.equal(flow.out[0].site, "north");
    assert.deepEqual(await during(10_000), ["m1 true: it answers"]);
  });

  it("tells Catch of a meter that cannot be watched, and watches the others", async () => {
    const { flow, during } = await watching(["misspelt", "em26-96"]);
    assert.deepEqual(await during(2000), ["m2 true: it answers"]);
    assert.deepEqual(
      flow.caught.map(({ meter, error }) => [meter.name, error.code]),
      [["m1", "INVALID_CONFIG"]],
    );
  });

  it("reports no outage at a redeploy, and leaves no listener or timer", async () => {
    const { flow, during } = await watching(["em26-96"]);
    await during(1000);
    await flow.redeploy();
    assert.deepEqual(await during(1000), ["m1 true: it answers"]);
    const listeners = () => ["station", "connection"].map((event) => flow.line.bus.listenerCount(event));
    const before = listeners();
    await flow.redeploy({ watch: { ...WATCH, action: "stats" } }, "nodes");
    assert.deepEqual(
      listeners(),
      before.map((count) => count - 1),
    );
    assert.deepEqual([await during(1000), flow.clock.timers], [[], []]);
  });
});
