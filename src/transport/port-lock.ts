// serialport sets a port's parity and stop bits first and tries its lock second, so even a refused open spoils the
// settings of the program that has the port. Hence the lock is looked at beforehand.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:fs";
import fs from "node:fs/promises";
import { messageOf } from "../errors";

const ANOTHER_PROGRAM = "another program has the port";
/** A line of /proc/locks: the holder's process, and the file as `major:minor:inode`. */
const HELD_FLOCK = /^\d+: FLOCK +\S+ +\S+ +(-?\d+) (\S+)/gm;
const PROBE_LIMIT_MS = 2000;

/** Throws if the port is locked. Only Linux can tell; whatever else is wrong with the port is left to its opening. */
export async function assertUnlocked(path: string): Promise<void> {
  if (process.platform !== "linux") return;
  const holder = await listedHolder(path).catch(() => undefined);
  if (holder === process.pid) throw taken("another node in this Node-RED has the port");
  if (holder !== undefined) throw taken(ANOTHER_PROGRAM + (await nameOf(holder)));
  if (await refusesLock(path).catch(() => false)) throw taken(ANOTHER_PROGRAM);
}

/** Puts serialport's words for a port that is in use into plain ones. */
export function explainRefusal(error: unknown): unknown {
  const text = messageOf(error);
  if (/temporarily unavailable Cannot lock port|resource busy/i.test(text)) return taken(ANOTHER_PROGRAM);
  // Windows has one answer for a port that is in use and one that is forbidden.
  if (text.endsWith(": Access denied")) return new Error(`access is denied, most likely because ${ANOTHER_PROGRAM}`);
  return error;
}

function taken(byWhom: string): Error {
  return new Error(`${byWhom}, and a line has one master`);
}

/** Asked first, since it names the holder and does not touch the port, whose every opening raises RTS and DTR. */
async function listedHolder(path: string): Promise<number | undefined> {
  const { dev, ino } = await fs.stat(path, { bigint: true });
  const major = (dev >> 8n) & 0xfffn;
  const minor = (dev & 0xffn) | ((dev >> 12n) & 0xfff00n);
  const file = `${[major, minor].map((part) => part.toString(16).padStart(2, "0")).join(":")}:${ino}`;
  const locks = [...(await fs.readFile("/proc/locks", "utf8")).matchAll(HELD_FLOCK)];
  const lock = locks.find(([, , locked]) => locked === file);
  return lock && Number(lock[1]);
}

async function nameOf(pid: number): Promise<string> {
  const name = await fs.readFile(`/proc/${pid}/comm`, "utf8").catch(() => "");
  return name && ` (${name.trim()}, process ${pid})`;
}

/** A container is not shown the locks of those outside it. Node has no `flock` call, so the command tries it. */
async function refusesLock(path: string): Promise<boolean> {
  const port = await fs.open(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  try {
    const probe = spawn("flock", ["-n", "3"], {
      stdio: ["ignore", "ignore", "pipe", port.fd],
      timeout: PROBE_LIMIT_MS,
    });
    let hasComplained = false;
    probe.stderr?.on("data", () => (hasComplained = true));
    await once(probe, "close");
    // BusyBox ends with 1 on any failure, but is silent only about a lock that is held.
    return probe.exitCode === 1 && !hasComplained;
  } finally {
    await port.close();
  }
}
