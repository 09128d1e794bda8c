import { parseBusConfig } from "../../src/config/bus-config";
import { MeterLine } from "../../src/meter/meter-line";
import { SimulatedLine } from "../../src/simulator";
import { FakeClock } from "./fake-clock";

/**
 * A line of simulated meters on a fake clock. A meter is a model's id or an entry of the meter list; they get the
 * addresses 1, 2, … and the names m1, m2, …. `actual` is the model that is really there, or null for none.
 */
export function rig(meters, { bus = {}, simulator = {}, open = true } = {}) {
  const clock = new FakeClock();
  const list = meters.map((meter, index) => ({
    name: `m${index + 1}`,
    address: index + 1,
    ...(typeof meter === "string" ? { model: meter } : meter),
  }));
  const properties = { path: "/dev/simulated", host: "gateway.invalid", meters: list, ...bus };
  const config = parseBusConfig(properties);
  const { transport } = config.endpoint;
  const sim = new SimulatedLine({
    clock,
    line: config.line,
    protocol: config.protocol,
    framing: transport === "tcp" ? "tcp" : "rtu",
    remote: transport.endsWith("tcp"),
    record: true,
    frozen: true,
    meters: list.flatMap(({ address, model, actual = model, latencyMs, ...options }) => {
      const found = config.models.get(actual);
      return found?.values ? [{ address, model: found, latencyMs, options }] : [];
    }),
    ...simulator,
  });
  const warnings = [];
  const lineOptions = { clock, transport: sim.transport };
  const line = open ? MeterLine.open(properties, { ...lineOptions, warn: (text) => warnings.push(text) }) : undefined;
  return {
    clock,
    sim,
    line,
    warnings,
    properties,
    lineOptions,
    meter: line?.meters[0],
    run: (promise, limitMs?) => clock.run(promise, limitMs),
    read: (meter, ...names) => clock.run(line.find(meter).read(names)),
    /** The requests since the last call, as hex. */
    sent: () => sim.requests.splice(0).map(({ bytes }) => hexOf(bytes)),
  };
}

export function hexOf(bytes) {
  return bytes
    .toString("hex")
    .toUpperCase()
    .replace(/\B(?=(..)+$)/g, " ");
}

export function bytesOf(hex) {
  return Buffer.from(hex.replaceAll(" ", ""), "hex");
}
