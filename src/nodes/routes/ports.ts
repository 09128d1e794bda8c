import { readdir, realpath } from "node:fs/promises";
import { join } from "node:path";
import { SerialPort } from "serialport";
import type { PortChoice } from "./shapes";

/** USB adapters, and the UARTs of the Raspberry Pi and its like. */
const LIKELY_PORT = /^tty(USB|ACM|AMA|SC|XRUSB|mxc)\d+$/;

export interface PortSources {
  list(): Promise<{ path: string; manufacturer?: string }[]>;
  deviceFolder: string;
}

const SYSTEM: PortSources = { list: () => SerialPort.list(), deviceFolder: "/dev" };

async function pathsIn(folder: string, pattern = /./): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

/** Stable names come first, and stand in for the `ttyUSB0` that may be another adapter's after a restart. */
export async function listPorts(sources = SYSTEM): Promise<PortChoice[]> {
  // Listing needs udevadm, which many containers lack.
  const listed = await sources.list().catch(async () => {
    const paths = await pathsIn(sources.deviceFolder, LIKELY_PORT);
    return paths.map((path) => ({ path, manufacturer: undefined }));
  });
  const makers = new Map(listed.map(({ path, manufacturer }) => [path, manufacturer ?? ""]));
  const stable: PortChoice[] = [];
  for (const path of await pathsIn(join(sources.deviceFolder, "serial", "by-id"))) {
    const device = await realpath(path).catch(() => undefined);
    if (device === undefined) continue;
    stable.push({ path, detail: [device, makers.get(device)].filter(Boolean).join(", ") });
    makers.delete(device);
  }
  const isBuiltIn = ({ path }: PortChoice): number => Number(/ttyS\d+$/.test(path));
  const others = [...makers].map(([path, detail]) => ({ path, detail }));
  others.sort((a, b) => isBuiltIn(a) - isBuiltIn(b) || a.path.localeCompare(b.path, "en", { numeric: true }));
  return [...stable, ...others];
}
