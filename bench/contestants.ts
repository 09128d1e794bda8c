import { writeFileSync } from "node:fs";
import path from "node:path";
import { Image } from "../src/simulator/modbus/image";
import { installed, LOOPBACK, run, tempDir, userEnv } from "../test/system/support";
import { ALL_MEASUREMENTS, bestPlan, exchangeMs, quietMs, valuesOf } from "./limit";
import type { Site } from "./site";

export const PEER = "node-red-contrib-modbus";
export const PEER_VERSION = "5.45.2";
const TUNED_MARGIN_MS = 50;

/** One message to the node under test, and each value that its answer must hold. */
interface Job {
  readonly msg: object;
  /** Keys of `payload` and their contents. */
  readonly values: readonly (readonly (readonly [key: string | number, content: unknown])[])[];
}

type NodeSettings = { type: string } & Record<string, unknown>;

export interface Contestant {
  readonly name: string;
  readonly speaksN2: boolean;
  /** Each message waits for the answer to the last. */
  readonly oneAtATime: boolean;
  installation(): Promise<string>;
  /** The config node, and the node that reads through it; `id` is the config node's. */
  nodes(site: Site, id: string): [config: NodeSettings, reader: NodeSettings];
  /** What makes one reading of that meter: of these keys and groups, or else a full one. */
  jobs(site: Site, address: number, names?: readonly string[]): Job[];
}

export const OURS: Contestant = {
  name: "This package",
  speaksN2: true,
  oneAtATime: false,
  installation: () => installed(4),
  nodes: ({ cable, twin, isN2, isGateway, port }, id) => [
    {
      type: "meter-bus",
      ...(isGateway ? { transport: "tcp", host: LOOPBACK, port } : { path: cable.busEnd }),
      baudRate: twin.settings.baudRate,
      protocol: isN2 ? "n2" : "modbus",
      meters: twin.meters.map(({ address, model }) => ({ name: `meter ${address}`, address, model: model.id })),
    },
    { type: "meter-read", bus: id },
  ],
  jobs({ twin }, address, names = ALL_MEASUREMENTS) {
    const meter = twin.meter(address);
    const values = valuesOf(meter.model, names).map(({ key }) => [[key, meter.get(key)] as const]);
    return [{ msg: { meter: address }, values }];
  },
};

let peerFolder: Promise<string> | undefined;

async function installPeer(): Promise<string> {
  const folder = tempDir("peer");
  // Its own fork of modbus-serial is not on npm.
  const overrides = { "@openp4nr/modbus-serial": "npm:modbus-serial@8.0.25" };
  const manifest = { private: true, dependencies: { [PEER]: PEER_VERSION }, overrides };
  writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest));
  await run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline"], { cwd: folder, env: userEnv() });
  return folder;
}

/** What the peer's dialog saves when only the port is filled in. */
const PEER_DEFAULTS = {
  type: "modbus-client",
  clienttype: "serial",
  bufferCommands: true,
  failureLogEnabled: true,
  serialType: "RTU-BUFFERD",
  serialDatabits: 8,
  serialStopbits: 1,
  serialParity: "none",
  serialConnectionDelay: 100,
  unit_id: 1,
  commandDelay: 1,
  clientTimeout: 1000,
  reconnectOnTimeout: true,
  reconnectTimeout: 2000,
  parallelUnitIdsAllowed: true,
};

function peerConnection({ cable, twin, isGateway, port }: Site): object {
  return isGateway
    ? { clienttype: "tcp", tcpType: "DEFAULT", tcpHost: LOOPBACK, tcpPort: port }
    : { serialPort: cable.busEnd, serialBaudrate: twin.settings.baudRate };
}

function peer(name: string, tuning: (site: Site) => object): Contestant {
  return {
    name,
    speaksN2: false,
    // At its defaults, requests queued for several meters go out on top of each other.
    oneAtATime: true,
    installation: () => (peerFolder ??= installPeer()),
    nodes: (site, id) => [
      { ...PEER_DEFAULTS, ...peerConnection(site), ...tuning(site) },
      { type: "modbus-flex-getter", server: id, emptyMsgOnFail: true, keepMsgProperties: true },
    ],
    jobs({ twin }, unitid, names = ALL_MEASUREMENTS) {
      const meter = twin.meter(unitid);
      const registers = valuesOf(meter.model, names).map((definition) => definition.registers[0]);
      return bestPlan(meter.model, twin.settings, names).blocks.map((block) => {
        const { fn, address, words } = block;
        const truth = [...new Image(meter).words(block).entries()];
        const inBlock = registers.filter((each) => each.address >= address && each.address < address + words);
        return {
          msg: { payload: { unitid, fc: fn, address, quantity: words } },
          values: inBlock.map((each) => truth.slice(each.address - address, each.address - address + each.words)),
        };
      });
    },
  };
}

export const TUNED_PEER = peer("Peer, tuned", ({ twin: { meters, settings, faults }, isGateway }) => {
  const [{ model }] = meters;
  const longestMs = Math.max(...bestPlan(model, settings).blocks.map((block) => exchangeMs(block, settings)));
  return {
    // A gateway keeps the silence itself.
    commandDelay: isGateway ? PEER_DEFAULTS.commandDelay : Math.ceil(quietMs(model, settings)),
    // If it gave up before the gateway does, its requests would pile up there.
    clientTimeout: Math.ceil(Math.max(longestMs, faults.gatewayTimeoutMs ?? 0)) + TUNED_MARGIN_MS,
    reconnectOnTimeout: false,
    parallelUnitIdsAllowed: false,
  };
});

export const PEERS = [peer("Peer, defaults", () => ({})), TUNED_PEER];
