import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type FlowNode, NodeRed, type NodeRedOptions } from "../test/system/support";
import type { Contestant } from "./contestants";
import type { Site } from "./site";

/** Time for ports to open, and for every process to finish starting. */
const SETTLE_MS = 1500;
const PATIENCE_MS = 120_000;

export interface Timing {
  readonly warmUpMs: number;
  readonly windowMs: number;
}

/** What Node-RED runs on, where that is not the usual. */
type Host = Pick<NodeRedOptions, "nodeMajor" | "env">;

export interface Outcome {
  /** Right readings in the window, as a share of the limit. */
  readonly share: number;
  /** Of one core, in the window, for the whole Node-RED process. */
  readonly cpu: number;
  /** These three count from the first request on. */
  readonly wrong: number;
  readonly lost: number;
  readonly tooSoon: number;
}

function flowFor(contestant: Contestant, site: Site, index: number, timing: Timing): FlowNode[] {
  const [bus, reader, driver, result] = ["bus", "reader", "driver", "result"].map((name) => name + index);
  const [busNode, readerNode] = contestant.nodes(site, bus);
  const { oneAtATime } = contestant;
  const meters = site.twin.meters.map(({ address, faults }) => ({
    dead: faults.dead,
    jobs: contestant.jobs(site, address),
  }));
  return [
    { ...busNode, id: bus },
    { ...readerNode, id: reader, z: "tab", wires: [[driver]] },
    { id: `catch${index}`, z: "tab", type: "catch", scope: [reader], wires: [[driver]] },
    { id: driver, z: "tab", type: "bench-driver", meters, oneAtATime, ...timing, wires: [[reader], [result]] },
    { id: result, z: "tab", type: "debug", tosidebar: false, wires: [] },
  ];
}

/** Starts one Node-RED that serves all these sites. */
async function prepare(contestant: Contestant, sites: readonly Site[], timing: Timing, host?: Host) {
  const stopMeters = await Promise.all(sites.map((site) => site.startMeters()));
  const red = await NodeRed.start({
    ...host,
    installation: await contestant.installation(),
    settings: { nodesDir: path.join(__dirname, "nodes") },
    flows: [
      { id: "tab", type: "tab" },
      { id: "go", z: "tab", type: "inject", props: [], wires: [sites.map((_, index) => `driver${index}`)] },
      ...sites.flatMap((site, index) => flowFor(contestant, site, index, timing)),
    ],
  });
  const results = () => sites.map((_, index) => red.messages(`result${index}`)[0]?.payload);
  return {
    async run() {
      await red.inject("go");
      await sleep(timing.warmUpMs + timing.windowMs);
      await red.program.until("the results", () => results().every(Boolean), PATIENCE_MS);
    },
    async finish(): Promise<Outcome[]> {
      await red.program.stop();
      const tooSoon = await Promise.all(stopMeters.map((stop) => stop()));
      return results().map(({ right, lost, wrong, ms, cpuMs }, index) => ({
        share: (right * sites[index].readingMs) / ms,
        cpu: cpuMs / ms,
        wrong,
        lost,
        tooSoon: tooSoon[index],
      }));
    },
  };
}

/** Gives each group of sites its own Node-RED. None starts or stops while another is being timed. */
export async function race(
  contestant: Contestant,
  groups: readonly Site[][],
  timing: Timing,
  host?: Host,
): Promise<Outcome[]> {
  const runners = await Promise.all(groups.map((sites) => prepare(contestant, sites, timing, host)));
  await sleep(SETTLE_MS);
  await Promise.all(runners.map((runner) => runner.run()));
  return (await Promise.all(runners.map((runner) => runner.finish()))).flat();
}
