import { cleanUp } from "../../test/system/support";
import { type Contestant, OURS, TUNED_PEER } from "../contestants";
import { progress, type Row, type Section, section } from "../report";
import type { ThroughputOptions } from "../throughput";
import type { ReaderCase } from "./cases";
import { type Outcome, Trial } from "./trial";

/** A whole minute, so that the window holds the scales' refresh, which comes once a minute. */
const WINDOW_MS = 60_000;
const SHORT_WINDOW_MS = 10_000;

interface Entry {
  readonly readerCase: ReaderCase;
  readonly contestant: Contestant;
}

function rowFor({ readerCase, contestant }: Entry, outcome: Outcome): Row {
  const { figures, met } = readerCase.assess(outcome);
  const { site, wrong, tooSoon } = outcome;
  // A gateway keeps the silence itself, so its client cannot break it.
  const cells = [contestant.name, figures.join("; "), wrong, site.isGateway ? "n/a" : tooSoon];
  if (contestant !== OURS) return { cells: ["", ...cells, ""] };
  return { cells: [readerCase.title, ...cells, readerCase.target], met: met && wrong === 0 && tooSoon === 0 };
}

async function runTogether(entries: readonly Entry[], windowMs: number): Promise<Outcome[]> {
  progress(entries.map(({ readerCase, contestant }) => `${contestant.name}: ${readerCase.name}`).join("; "));
  const trials = await Promise.all(entries.map(({ readerCase, contestant }) => Trial.prepare(readerCase, contestant)));
  const stops = await Promise.all(trials.map((trial) => trial.run(windowMs)));
  const outcomes = await Promise.all(stops.map((stop) => stop()));
  await cleanUp();
  return outcomes;
}

export async function readers(cases: readonly ReaderCase[], options: ThroughputOptions): Promise<Section> {
  const { short, withPeer, lanes } = options;
  const contestants = withPeer ? [OURS, TUNED_PEER] : [OURS];
  const entries = cases.flatMap((readerCase) => contestants.map((contestant) => ({ readerCase, contestant })));
  const outcomes: Outcome[] = [];
  for (let first = 0; first < entries.length; first += lanes) {
    outcomes.push(...(await runTogether(entries.slice(first, first + lanes), short ? SHORT_WINDOW_MS : WINDOW_MS)));
  }
  const rows = entries.map((entry, index) => rowFor(entry, outcomes[index]));
  return section("Many readers", ["Case", "Master", "Measured", "Wrong values", "Too soon", "Target"], rows);
}
