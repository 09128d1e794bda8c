import { FIVE_METERS, type FlowNode } from "../support";

export const SIMULATED_BUS = { transport: "simulator", meters: FIVE_METERS };

/** A tab with the bus "bus" and the given palette nodes, by id. The type is in the id: "read-2" is a meter-read. */
export function flowWith(bus: object | undefined, nodes: Record<string, object> = {}): FlowNode[] {
  const placed = Object.entries(nodes).map(([id, properties], index) => ({
    id,
    type: `meter-${id.split("-")[0]}`,
    z: "tab",
    bus: "bus",
    x: 160,
    y: 60 + 60 * index,
    wires: [[]],
    ...properties,
  }));
  return [
    { id: "tab", type: "tab", label: "Meters" },
    ...(bus ? [{ id: "bus", type: "meter-bus", ...bus }] : []),
    ...placed,
  ];
}
