import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { CHECKOUT } from "./install";
import type { FlowNode } from "./node-red";

const EXAMPLES = path.join(CHECKOUT, "examples");

/** Inject node "go" → meter-read "read" on "bus" → debug node "out". Failures reach the debug node "errors". */
export function readFlow(bus: object, read: object = {}): FlowNode[] {
  return [
    { id: "tab", type: "tab" },
    { id: "bus", type: "meter-bus", ...bus },
    { id: "go", z: "tab", type: "inject", props: [], wires: [["read"]] },
    { id: "read", z: "tab", type: "meter-read", bus: "bus", ...read, wires: [["out"]] },
    { id: "out", z: "tab", type: "debug", tosidebar: false, wires: [] },
    { id: "catch", z: "tab", type: "catch", wires: [["errors"]] },
    { id: "errors", z: "tab", type: "debug", tosidebar: false, wires: [] },
  ];
}

/** An example's flow, with its nodes by name. A test changes only what the example tells a user to change. */
export class Example {
  readonly flows: FlowNode[];

  constructor(number: number) {
    const file = readdirSync(EXAMPLES).find((name) => parseInt(name) === number)!;
    this.flows = JSON.parse(readFileSync(path.join(EXAMPLES, file), "utf8"));
  }

  get bus() {
    return this.flows.find(({ type }) => type === "meter-bus")!;
  }

  node(name: string) {
    const named = this.flows.filter((node) => node.name === name);
    if (named.length !== 1) throw new Error(`The example has ${named.length} nodes named "${name}"`);
    return named[0]!;
  }

  id(name: string) {
    return this.node(name).id;
  }
}
