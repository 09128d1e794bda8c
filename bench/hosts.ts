import { cleanUp, nodeBinary, type NodeMajor, run, WINDOWS_PATH_ENV } from "../test/system/support";
import { OURS } from "./contestants";
import { race } from "./race";
import { progress, type Row, type Section, section } from "./report";
import { Site } from "./site";

const MOST_EXTRA_TIME = 0.05;
const READ_PATHS = { "Linux and macOS": {}, "Windows, imitated on a pty": WINDOWS_PATH_ENV };

async function measure(nodeMajor: NodeMajor, env: Record<string, string>, short: boolean) {
  const site = new Site("--meter 1:em26-96");
  await site.cable.plugIn();
  // The warm-up runs on to the end of the first poll, which also asks the meter what it is.
  const timing = { warmUpMs: 1000, windowMs: short ? 1000 : 7000 };
  const [{ share, wrong, lost, tooSoon }] = await race(OURS, [[site]], timing, { nodeMajor, env });
  await cleanUp();
  return { pollMs: site.readingMs / share, isSound: wrong + lost + tooSoon === 0 };
}

async function nameOf(major: NodeMajor): Promise<string> {
  return `Node ${(await run(await nodeBinary(major), ["-p", "process.versions.node"])).trim()}`;
}

export async function hosts(short: boolean): Promise<Section> {
  const header = ["One EM26-96 poll, by the read path of", await nameOf(20), await nameOf(26), "Ratio", "Target"];
  const rows: Row[] = [];
  for (const [readPath, env] of Object.entries(READ_PATHS)) {
    progress(`Node 20 and 26: ${readPath}`);
    const older = await measure(20, env, short);
    const newer = await measure(26, env, short);
    const ratio = newer.pollMs / older.pollMs;
    const times = [older, newer].map(({ pollMs }) => `${pollMs.toFixed(0)} ms`);
    rows.push({
      cells: [readPath, ...times, ratio.toFixed(3), `at most ${1 + MOST_EXTRA_TIME}`],
      met: older.isSound && newer.isSound && ratio <= 1 + MOST_EXTRA_TIME,
    });
  }
  return section("Versions of Node", header, rows);
}
