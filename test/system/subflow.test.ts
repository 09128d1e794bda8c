import assert from "node:assert/strict";
import { cleanUp, type FlowNode, NodeRed } from "./support";

const INNER = {
  read: { type: "meter-read", meter: "main", values: ["frequency"] },
  write: { type: "meter-write", meter: "main", settings: { demandPeriod: 15 } },
  reset: { type: "meter-reset", meter: "main", target: "demand", confirm: true },
  ping: { type: "meter-diag", meter: "main", action: "ping" },
  poll: { type: "meter-read", meter: "main", values: ["frequency"], interval: 0.2 },
  watch: { type: "meter-diag", meter: "main", action: "watch" },
};
const ON_INPUT = ["read", "write", "reset", "ping"];
const NAMES = Object.keys(INNER);

/** The subflow's property BUS names the bus. Each node in it has an output, wired to the debug node of its name. */
function flowsWith(address: number, bus: object = {}): FlowNode[] {
  const meters = [{ name: "main", address, model: "integra-ci3" }];
  return [
    { id: "tab", type: "tab" },
    { id: "bus", type: "meter-bus", transport: "simulator", meters, ...bus },
    {
      id: "template",
      type: "subflow",
      in: [{ wires: ON_INPUT.map((name) => ({ id: `${name}-node` })) }],
      out: NAMES.map((name) => ({ wires: [{ id: `${name}-node`, port: 0 }] })),
      env: [{ name: "BUS", type: "meter-bus", value: "", ui: { type: "conf-types" } }],
    },
    ...NAMES.map((name) => ({ id: `${name}-node`, z: "template", bus: "${BUS}", ...INNER[name], wires: [[]] })),
    { id: "go", z: "tab", type: "inject", props: [], wires: [["instance"]] },
    {
      id: "instance",
      z: "tab",
      type: "subflow:template",
      env: [{ name: "BUS", type: "conf-type", value: "bus" }],
      wires: NAMES.map((name) => [name]),
    },
    { id: "catch", z: "tab", type: "catch", wires: [["errors"]] },
    ...[...NAMES, "errors"].map((id) => ({ id, z: "tab", type: "debug", tosidebar: false, wires: [] })),
  ];
}

const statusOf = (red: NodeRed, name: string) => red.status(`instance-${name}-node`);

async function assertAllWorkAt(red: NodeRed, address: number) {
  const errorsBefore = red.messages("errors").length;
  const errors = () => red.messages("errors").slice(errorsBefore);
  await red.inject("go");
  for (const name of NAMES) {
    const hasSent = () => red.messages(name).some((msg) => msg.meter.address === address);
    await red.until(`${name} at address ${address}`, () => hasSent() || errors().length > 0);
    assert.deepEqual(errors(), []);
    await red.until(`${name} to be green`, () => statusOf(red, name)?.fill === "green");
  }
}

describe("a subflow that gets its bus as a property", () => {
  afterEach(cleanUp);

  for (const version of [4, 5] as const) {
    it(`follows the edited bus through partial deploys, in Node-RED ${version}`, async () => {
      const red = await NodeRed.start({ flows: flowsWith(1), version });
      await assertAllWorkAt(red, 1);
      await red.deploy(flowsWith(2), "nodes");
      await assertAllWorkAt(red, 2);
      await red.deploy(flowsWith(3), "flows");
      await assertAllWorkAt(red, 3);

      // A deploy that leaves the bus alone starts no second watch.
      await red.deploy([...flowsWith(3), { id: "other", type: "tab" }], "nodes");
      await red.firstMessages("poll", red.messages("poll").length + 2);
      const told = red.messages("watch").map(({ meter, payload }) => `${meter.address} ${payload.online}`);
      assert.deepEqual(told, ["1 true", "2 true", "3 true"]);
      assert.deepEqual(red.messages("errors"), []);
      const colours = red.statuses("instance-poll-node").map(({ fill }) => fill);
      assert.ok(!colours.includes("red"), colours.join());
    });
  }

  it("says that its bus is broken or disabled, and works again once that is mended", async () => {
    const red = await NodeRed.start({ flows: flowsWith(1, { baudRate: "fast" }) });
    await red.message("errors", ({ error }) => /baudRate/.test(error.message));
    await red.firstMessages("errors", 2);
    await red.deploy(flowsWith(2), "nodes");
    await assertAllWorkAt(red, 2);

    await red.deploy(flowsWith(2, { d: true }), "nodes");
    await red.inject("go");
    await red.until("each node to name the disabled bus", () => {
      return red.messages("errors").filter(({ error }) => /disabled/.test(error.message)).length === NAMES.length;
    });
    assert.deepEqual(new Set(NAMES.map((name) => statusOf(red, name)?.fill)), new Set(["red"]));

    await red.deploy(flowsWith(3), "nodes");
    await assertAllWorkAt(red, 3);
  });
});
