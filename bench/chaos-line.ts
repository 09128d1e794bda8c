/** Runs the chaos test on one kind of line, in a process of its own, and prints the outcome as JSON. */
import { CHAOS_LINES, runChaos } from "../test/support/chaos";

const SAMPLES = 20;

export interface ChaosOutcome {
  readonly transactions: number;
  readonly values: number;
  readonly wrong: number;
  readonly endedBadly: number;
  readonly growthMb: number;
}

/** With buffers, which live outside the JavaScript heap. */
function megabytesInUse(): number {
  globalThis.gc!();
  // Dead buffers are freed on another thread, and still count until the next collection has waited for that.
  globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

async function main(index: number, transactions: number): Promise<void> {
  // Taken while the bus is alive, since whatever it leaks is freed with it. The first waits for the code to be compiled.
  const samples: number[] = [];
  const onProgress = (done: number): void => {
    if (done >= ((samples.length + 1) * transactions) / SAMPLES) samples.push(megabytesInUse());
  };
  const run = await runChaos({ seed: index + 1, transactions, lines: [CHAOS_LINES[index]], onProgress });
  for (const finding of [...run.wrong, ...run.unexpected].slice(0, 3)) console.error(finding);
  const outcome: ChaosOutcome = {
    transactions: run.transactions,
    values: run.values,
    wrong: run.wrong.length,
    endedBadly: run.jobs - run.ended + run.leftOver + run.unexpected.length,
    growthMb: Math.max(...samples) - samples[0],
  };
  console.log(JSON.stringify(outcome));
}

void main(Number(process.argv[2]), Number(process.argv[3]));
