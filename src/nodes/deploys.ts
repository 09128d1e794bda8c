import type { NodeAPI } from "node-red";

const listeners = new Set<() => void>();

function tellAll(): void {
  for (const listener of [...listeners]) listener();
}

/** Calls back whenever a deploy has started its nodes. All share one listener, as Node warns of more than ten. */
export function afterEachDeploy(RED: NodeAPI, listener: () => void): () => void {
  if (listeners.size === 0) RED.events.on("flows:started", tellAll);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) RED.events.off("flows:started", tellAll);
  };
}
