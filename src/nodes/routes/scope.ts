import type { Node, NodeAPI, NodeDef } from "node-red";
import { deployedBus } from "../bus-node";
import type { DraftBus } from "./shapes";

/** A group may have variables of its own, so its members do not stand for their flow. */
function runningNode(RED: NodeAPI, matches: (node: NodeDef) => boolean): Node | undefined {
  let found: Node | undefined;
  RED.nodes.eachNode((node) => {
    if (matches(node) && !("g" in node && node.g)) found ??= RED.nodes.getNode(node.id) ?? undefined;
  });
  return found;
}

/**
 * Looks up deployed environment variables as this bus would. Node-RED gives them only through a running node, so for a
 * bus that is not deployed another stands in: one of its flow, else the one that holds the global variables.
 */
export function variablesFor(RED: NodeAPI, bus: DraftBus): (name: string) => unknown {
  const deployed = deployedBus(RED, bus.id);
  const flow = bus.z ?? deployed?.z;
  const node =
    (deployed && (deployed.z ?? "") === (flow ?? "") ? deployed : undefined) ??
    runningNode(RED, ({ z }) => Boolean(flow) && z === flow) ??
    runningNode(RED, ({ type }) => type === "global-config");
  if (node) return (name) => RED.util.evaluateNodeProperty(name, "env", node, {}) as unknown;
  const { envVarExcludes } = RED.settings as { envVarExcludes?: unknown };
  return (name) => (Array.isArray(envVarExcludes) && envVarExcludes.includes(name) ? undefined : process.env[name]);
}
