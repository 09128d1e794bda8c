import assert from "node:assert/strict";
import { MeterLine } from "../../../src/meter/meter-line";
import { DialogLines } from "../../../src/nodes/routes/lines";
import { estimatePollMs, readNow } from "../../../src/nodes/routes/readings";
import { withVariables } from "../../../src/nodes/routes/variables";
import { FakeClock } from "../../support/fake-clock";

const MAIN = { name: "main", address: 1, model: "integra-ci3" };
const BUS = { id: "bus", transport: "simulator", meters: [MAIN] };

describe("a dialog's estimate of a poll", () => {
  it("adds up the meters' frames, latency and silences, whatever the port and addresses", () => {
    const maps = [{ model: "acme", text: "key,register,type\nflow,40001,uint32" }];
    const meters = [
      { address: "${A}", model: "acme" },
      { address: "${B}", model: "acme" },
    ];
    // 8 bytes out, 9 back and 3.5 of silence, at 10 bits each, and 40 ms of latency.
    const one = ((8 + 9 + 3.5) * 10_000) / 9600 + 40;
    const ms = estimatePollMs({ path: "${PORT}", baudRate: "9600", maps }, meters, []);
    assert.ok(Math.abs(ms - 2 * one) < 10, `${ms} ms`);
  });
});

describe("the line that a dialog works on", () => {
  it("is open only for the read, and the rest of the list does not matter", async () => {
    const clock = new FakeClock();
    const lines = new DialogLines(clock, () => undefined);
    const { units } = await clock.run(readNow(lines, { ...BUS, meters: [MAIN, MAIN, {}] }, MAIN, ["frequency"]));
    assert.deepEqual(units, { frequency: "Hz" });
    const line = await clock.run(lines.use(BUS, async (opened) => opened));
    assert.equal(line.bus.connection.state, "closed");
  });

  it("is the deployed simulator, unless that lacks the dialog's meter", async () => {
    const clock = new FakeClock();
    const deployed = MeterLine.open(BUS, { clock });
    const lines = new DialogLines(clock, (id) => (id === "bus" ? deployed : undefined));
    const isDeployed = (bus) => clock.run(lines.use(bus, async (line) => line === deployed));
    assert.equal(await isDeployed(BUS), true);
    assert.equal(await isDeployed({ ...BUS, meters: [{ ...MAIN, model: "em24" }] }), false);
    assert.equal(await isDeployed({ ...BUS, protocol: "n2" }), false);
    await clock.run(deployed.close());
  });
});

describe("a dialog's variables", () => {
  it("are filled in as a deploy would", () => {
    const bus = { path: "${PORT}", host: "a-${PORT}", port: "${UNSET}", meters: [{ address: "$(A)" }], retries: 2 };
    assert.deepEqual(
      withVariables(bus, (name) => ({ PORT: "COM3", A: "7" })[name]),
      { ...bus, path: "COM3", meters: [{ address: "7" }] },
    );
  });
});
