import type { Node, NodeAPI } from "node-red";
import { MeterError } from "../errors";
import type { MeterLine } from "../meter/meter-line";

/** A deployed `meter-bus`. It has a line, or else the reason why not. */
export interface BusNode extends Node {
  line?: MeterLine;
  problem?: MeterError;
  /** Aborted just before the line is closed. */
  stopping?: AbortSignal;
}

export function deployedBus(RED: NodeAPI, id: unknown): BusNode | undefined {
  return (typeof id === "string" && RED.nodes.getNode(id)) || undefined;
}

export function lineOf(bus: BusNode | undefined): MeterLine {
  if (bus?.line) return bus.line;
  throw (
    bus?.problem ??
    new MeterError("INVALID_CONFIG", "This node has no bus, or its bus is disabled. Choose one in its dialog.")
  );
}
