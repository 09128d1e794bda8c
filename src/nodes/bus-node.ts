import type { Node, NodeAPI } from "node-red";
import { MeterError } from "../errors";
import type { MeterLine } from "../meter/meter-line";

/** A deployed `meter-bus`. It has a line, or else the reason why not. */
export interface BusNode extends Node {
  line?: MeterLine;
  problem?: MeterError;
}

export function lineOf(RED: NodeAPI, busId: unknown): MeterLine {
  const bus = typeof busId === "string" ? (RED.nodes.getNode(busId) as BusNode | null) : null;
  if (bus?.line) return bus.line;
  throw (
    bus?.problem ??
    new MeterError("INVALID_CONFIG", "This node has no bus, or its bus is disabled. Choose one in its dialog.")
  );
}
