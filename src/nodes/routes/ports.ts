import { readdir, readFile, realpath } from "node:fs/promises";
import { basename, join } from "node:path";
import { SerialPort } from "serialport";
import type { PortChoice } from "./shapes";

/** USB adapters, and the UARTs of the Raspberry Pi and its like. */
const LIKELY_PORT = /^tty(USB|ACM|AMA|SC|XRUSB|mxc|S)\d+$/;
const BUILT_IN = /ttyS\d+$/;
/** Every CP2102 leaves its factory with this one. */
const COMMON_SERIAL_NUMBER = "0001";

interface ListedPort {
  path: string;
  manufacturer?: string;
  serialNumber?: string;
}

export interface PortSources {
  list(): Promise<ListedPort[]>;
  deviceFolder: string;
  /** Where the kernel describes each port. */
  classFolder?: string;
}

interface Device extends ListedPort {
  byId?: string;
  byPath?: string;
}

const SYSTEM: PortSources = { list: () => SerialPort.list(), deviceFolder: "/dev", classFolder: "/sys/class/tty" };

async function pathsIn(folder: string, pattern = /./): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

async function kernelFact({ classFolder }: PortSources, device: string, file: string): Promise<string | undefined> {
  if (classFolder === undefined) return undefined;
  // Not joined, which would drop a `..` before the link ahead of it is followed.
  const text = await readFile(`${classFolder}/${basename(device)}/${file}`, "utf8").catch(() => undefined);
  return text?.trim();
}

/** Linux makes several `ttyS` in any case, and gives the type 0 to those with no UART behind them. */
async function lookForPorts(sources: PortSources): Promise<ListedPort[]> {
  const ports: ListedPort[] = [];
  for (const path of await pathsIn(sources.deviceFolder, LIKELY_PORT)) {
    if (!BUILT_IN.test(path) || (await kernelFact(sources, path, "type")) !== "0") ports.push({ path });
  }
  return ports;
}

async function findDevices(sources: PortSources): Promise<Device[]> {
  // Listing needs udevadm, which many containers lack.
  const listed = await sources.list().catch(() => lookForPorts(sources));
  const devices = new Map<string, Device>(listed.map((port) => [port.path, { ...port }]));
  for (const [kind, folder] of [["byId", "by-id"] as const, ["byPath", "by-path"] as const]) {
    for (const link of (await pathsIn(join(sources.deviceFolder, "serial", folder))).sort()) {
      const path = await realpath(link).catch(() => undefined);
      if (path !== undefined) devices.set(path, { path, [kind]: link, ...devices.get(path) });
    }
  }
  for (const device of devices.values()) {
    // The USB device is one level above a ttyACM, and two above a ttyUSB.
    const file = device.path.includes("ttyACM") ? "device/../serial" : "device/../../serial";
    device.serialNumber ??= await kernelFact(sources, device.path, file);
  }
  return [...devices.values()];
}

/** Adapters with no serial number of their own share one `by-id` link, so these are named by their USB socket. */
function stableName({ serialNumber, byId, byPath }: Device, all: Device[]): string | undefined {
  // The ports of one adapter share its number too, but each of them has a link.
  const hasTwin = all.some((other) => other.serialNumber === serialNumber && !other.byId);
  const isUnique = serialNumber && serialNumber !== COMMON_SERIAL_NUMBER && !hasTwin;
  return isUnique ? byId : (byPath ?? byId);
}

/** Stable names come first, and stand in for the `ttyUSB0` that may be another adapter's after a restart. */
export async function listPorts(sources = SYSTEM): Promise<PortChoice[]> {
  const devices = await findDevices(sources);
  const choices = devices.map((device) => {
    const { path, manufacturer = "" } = device;
    const stable = stableName(device, devices);
    if (stable) return { rank: 0, path: stable, detail: [path, manufacturer].filter(Boolean).join(", ") };
    return { rank: BUILT_IN.test(path) ? 2 : 1, path, detail: manufacturer };
  });
  choices.sort((a, b) => a.rank - b.rank || a.path.localeCompare(b.path, "en", { numeric: true }));
  return choices.map(({ path, detail }) => ({ path, detail }));
}
