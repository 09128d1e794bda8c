import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { CHAOS_LINES } from "../test/support/chaos";
import type { ChaosOutcome } from "./chaos-line";
import { progress, type Section, section } from "./report";

const TARGET_MB = 5;

async function runLine(index: number, transactions: number): Promise<ChaosOutcome> {
  const program = ["--expose-gc", "--require", require.resolve("tsx/cjs"), require.resolve("./chaos-line")];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...program, `${index}`, `${transactions}`]);
  process.stderr.write(stderr);
  return JSON.parse(stdout);
}

export async function chaos(short: boolean): Promise<Section> {
  const transactions = short ? 100_000 : 1_000_000;
  progress(`Chaos: ${transactions} transactions`);
  const runs = await Promise.all(CHAOS_LINES.map((_, index) => runLine(index, transactions / CHAOS_LINES.length)));
  const total = (figure: keyof ChaosOutcome): number => runs.reduce((sum, run) => sum + run[figure], 0);
  const counts = (["transactions", "values", "wrong", "endedBadly"] as const).map(total);
  const growth = [`${total("growthMb").toFixed(2)} MB`, `under ${TARGET_MB} MB`];
  return section(
    "Under all faults at once",
    ["Transactions", "Values checked", "Wrong values", "Jobs that ended badly", "Heap growth", "Target"],
    [
      {
        cells: [...counts.map((count) => count.toLocaleString("en")), ...growth],
        met: total("wrong") + total("endedBadly") === 0 && total("growthMb") < TARGET_MB,
      },
    ],
  );
}
