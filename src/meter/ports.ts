import { realpathSync } from "node:fs";
import { LineMemory } from "../bus/bus";
import type { Endpoint } from "../config/bus-config";
import type { Transport } from "../transport/transport";

/** Who has a port. */
export interface Holder {
  readonly name: string;
  /** Opened from a dialog, so it gives way to a deployed bus. */
  readonly temporary: boolean;
  close(): Promise<void>;
}

/** One name for each port, whichever link leads to it. None for the simulator, of which each bus has its own. */
export function portKey(endpoint: Endpoint): string | undefined {
  if (endpoint.transport === "simulator") return undefined;
  if (endpoint.transport !== "serial") return `${endpoint.host.toLowerCase()}:${endpoint.port}`;
  try {
    return realpathSync(endpoint.path);
  } catch {
    return endpoint.path;
  }
}

/** The ports of this process: who holds each, and which replies it was still owed when it was last closed. */
export class Ports<H extends Holder> {
  private readonly keys = new Map<H, string>();
  private readonly memories = new Map<string, LineMemory>();

  holderOf(endpoint: Endpoint): H | undefined {
    const key = portKey(endpoint);
    return [...this.keys].find(([, held]) => held === key)?.[0];
  }

  /** The same transport, but it refuses a port that another holds: opening it would change that one's settings. */
  guard(holder: H, endpoint: Endpoint, transport: Transport): Transport {
    const open: Transport["open"] = async (listener) => {
      const key = portKey(endpoint);
      const rival = (): H | undefined => [...this.keys].find(([other, held]) => held === key && other !== holder)?.[0];
      // A Modbus TCP gateway keeps its clients apart itself.
      const exclusive = endpoint.transport !== "tcp";
      if (exclusive && rival()?.temporary && !holder.temporary) await rival()?.close();
      const other = rival();
      if (exclusive && other) throw new Error(`it is already used by ${other.name}, and a line has one master`);
      if (key !== undefined) this.keys.set(holder, key);
      return transport.open(listener);
    };
    return { name: transport.name, remote: transport.remote, open };
  }

  takeMemory(endpoint: Endpoint): LineMemory {
    const key = portKey(endpoint) ?? "";
    const memory = this.memories.get(key) ?? new LineMemory();
    this.memories.delete(key);
    return memory;
  }

  release(holder: H, memory: LineMemory): void {
    const key = this.keys.get(holder);
    if (key !== undefined) this.memories.set(key, memory);
    this.keys.delete(holder);
  }
}
