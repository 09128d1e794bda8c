import type { FlowNode } from "../../test/system/support";
import { type Contestant, OURS } from "../contestants";
import type { Site } from "../site";
import type { Poll } from "./cases";

export function addressesOf({ twin }: Site, { address }: Poll): number[] {
  return address === undefined ? twin.meters.map((meter) => meter.address) : [address];
}

/** The debug node that gets the `Arrival`s of the poll with this index. */
export function arrivalsId(index: number): string {
  return `arrivals${index}`;
}

/** One config node, and for each poll a reader of its own with a recorder behind it. */
export function flowFor(contestant: Contestant, site: Site, polls: readonly Poll[]): FlowNode[] {
  const [busNode, readerNode] = contestant.nodes(site, "bus");
  const nodes = polls.flatMap((poll, index): FlowNode[] => {
    const [reader, poller, recorder] = ["reader", "poller", "recorder"].map((name) => name + index);
    const { values, seconds } = poll;
    const meters = addressesOf(site, poll).map((address) => ({
      address,
      jobs: contestant.jobs(site, address, values),
    }));
    const polling: FlowNode[] =
      contestant === OURS
        ? [{ ...readerNode, id: reader, meter: poll.address, values, interval: seconds, wires: [[recorder]] }]
        : [
            { ...readerNode, id: reader, wires: [[poller]] },
            { id: poller, type: "bench-poller", meters, intervalMs: 1000 * seconds, wires: [[reader], [recorder]] },
          ];
    return [
      ...polling,
      { id: recorder, type: "bench-recorder", meters, wires: [[arrivalsId(index)]] },
      { id: arrivalsId(index), type: "debug", tosidebar: false, wires: [] },
    ];
  });
  return [{ id: "tab", type: "tab" }, { ...busNode, id: "bus" }, ...nodes.map((node) => ({ ...node, z: "tab" }))];
}
