import { cleanUp } from "../test/system/support";
import { FULL_LINE_FLAGS } from "./cases";
import { OURS } from "./contestants";
import { race } from "./race";
import { percent, progress, type Section, section } from "./report";
import { Site } from "./site";

const TARGET_FOR_ONE = 0.03;
const MANY = 10;

async function measure(lines: number, short: boolean) {
  progress(`CPU: ${lines} × 31 meters`);
  const sites = Array.from({ length: lines }, () => new Site(FULL_LINE_FLAGS));
  await Promise.all(sites.map(({ cable }) => cable.plugIn()));
  // Each phase runs on to the end of its round, which takes 19 s.
  const outcomes = await race(OURS, [sites], { warmUpMs: 1000, windowMs: short ? 1000 : 35_000 });
  await cleanUp();
  const mean = (figure: "cpu" | "share"): number => outcomes.reduce((sum, each) => sum + each[figure], 0) / lines;
  return { cpu: mean("cpu"), share: mean("share"), isSound: outcomes.every(({ wrong, lost }) => wrong + lost === 0) };
}

export async function cpu(short: boolean): Promise<Section> {
  const [one, many] = [await measure(1, short), await measure(MANY, short)];
  const ofCore = (share: number): string => `${(100 * share).toFixed(2)}%`;
  return section(
    "Processor",
    ["Polled flat out", "Right readings", "Share of a core", "Target"],
    [
      {
        cells: ["31 Ci3 on one line", percent(one.share), ofCore(one.cpu), `under ${100 * TARGET_FOR_ONE}%`],
        met: one.isSound && one.cpu < TARGET_FOR_ONE,
      },
      {
        cells: [`${MANY} such lines`, percent(many.share), ofCore(many.cpu), `at most ${MANY} times one line`],
        met: many.isSound && many.cpu <= MANY * one.cpu,
      },
    ],
  );
}
