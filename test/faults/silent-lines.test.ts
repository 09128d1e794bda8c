import assert from "node:assert/strict";
import { deploy, undeploy } from "../support/flow";
import { assertReadsTrue, codeOf, itOn, N2, RTU, warmedUp } from "../support/lines";
import { bytesOf } from "../support/rig";

const SERIAL = [{ transport: "serial" }, { transport: "serial", protocol: "n2" }];

describe("a dead meter on a line where a foreign frame passes every 2 s", () => {
  afterEach(undeploy);

  for (const bus of [...RTU, N2[0]]) {
    for (const retries of bus.protocol ? [2] : [0, 2]) {
      it(`goes offline, and its neighbour keeps its pace (${Object.values(bus)}, ${retries} retries)`, async () => {
        const model = bus.protocol ? "integra-ci3" : "em26-96";
        const flow = await deploy(
          [model, model],
          { poll: { interval: 2, values: ["frequency"] } },
          { bus: { ...bus, retries } },
        );
        await flow.advance(10_000 - 1);
        flow.sim.meter(1).faults.dead = true;
        flow.out.length = 0;
        // Just after each poll's first request: a reply from address 9, or what N2 cannot read.
        for (let polls = 0; polls < 30; polls++) {
          await flow.advance(40);
          flow.sim.inject(bytesOf("09 04 04 43 66 33 34 92 F8"));
          await flow.advance(1960);
        }
        assert.equal(flow.line.find(1).station.state, "offline");
        assert.ok(flow.out.length >= 28, `${flow.out.length} of 30 polls`);
      });
    }
  }
});

describe("an adapter that goes deaf until it is reopened", () => {
  afterEach(undeploy);

  itOn(SERIAL, "is reopened, and the read succeeds", async (make) => {
    const line = await warmedUp(make, 2);
    line.sim.halfOpen();
    assert.deepEqual((await line.read(1, "frequency")).payload, { frequency: 49.75 });
    assert.equal(line.sim.counts.opens, 2);
  });

  it("keeps the status red while it is reopened in vain", async () => {
    const flow = await deploy([{ model: "integra-ci3", actual: null }], { poll: { interval: 5 } });
    await flow.advance(10_000);
    const { status } = flow.node("poll");
    const [opens, shown] = [flow.sim.counts.opens, status.callCount];
    await flow.advance(120_000);
    assert.ok(flow.sim.counts.opens > opens);
    assert.deepEqual([status.lastCall.args[0].fill, status.callCount], ["red", shown]);
  });

  itOn(SERIAL, "is reopened also when it does so while all meters are offline", async (make) => {
    const line = await warmedUp(make, 2);
    for (const { faults } of line.sim.meters) faults.dead = true;
    for (const address of [1, 2]) assert.equal(await codeOf(line.read(address)), "TIMEOUT");
    await line.clock.advance(200_000);
    line.sim.halfOpen();
    for (const { faults } of line.sim.meters) faults.dead = false;
    await line.clock.advance(32_000);
    for (const address of [1, 2]) await assertReadsTrue(line, address);
  });
});
