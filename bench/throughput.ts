import { cleanUp } from "../test/system/support";
import type { LineCase } from "./cases";
import { type Contestant, OURS, PEERS } from "./contestants";
import { type Outcome, race, type Timing } from "./race";
import { percent, progress, type Row, type Section, section } from "./report";
import { Site } from "./site";

/** A whole minute, so that the window holds the scales' refresh, which comes once a minute. */
const OUR_TIMING: Timing = { warmUpMs: 3000, windowMs: 60_000 };
const PEER_TIMING: Timing = { warmUpMs: 1000, windowMs: 15_000 };
const SHORT_TIMING: Timing = { warmUpMs: 1000, windowMs: 5000 };

export interface ThroughputOptions {
  readonly short: boolean;
  readonly withPeer: boolean;
  /** How many cases run at the same time, each on its own pty. */
  readonly lanes: number;
}

function rowsFor({ title, target, mayLoseReadings }: LineCase, site: Site, outcomes: Map<Contestant, Outcome>): Row[] {
  const ours = outcomes.get(OURS)!;
  const peers = PEERS.flatMap((peer) => outcomes.get(peer)?.share ?? []);
  const isSound = ours.wrong === 0 && ours.tooSoon === 0 && (mayLoseReadings || ours.lost === 0);
  const isFast = target === "ahead" ? peers.every((share) => ours.share > share) : ours.share >= (target ?? 0);
  const isUndecided = target === "ahead" && peers.length === 0 && isSound;
  const wanted = typeof target === "number" ? `${Math.round(target * 100)}%` : target ? "ahead of the peer" : "";
  return [...outcomes].map(([contestant, { share, wrong, lost, tooSoon }]) => {
    const figures = [contestant.name, percent(share), wrong, lost, tooSoon];
    if (contestant !== OURS) return { cells: ["", "", ...figures, ""] };
    const cells = [title, `${site.readingMs.toFixed(1)} ms`, ...figures, wanted];
    return { cells, met: isUndecided ? undefined : isSound && isFast };
  });
}

async function runTogether(cases: readonly LineCase[], { short, withPeer }: ThroughputOptions): Promise<Row[]> {
  const lanes = cases.map((each) => ({ each, site: new Site(each.flags), outcomes: new Map<Contestant, Outcome>() }));
  await Promise.all(lanes.map(({ site }) => site.cable.plugIn()));
  for (const contestant of withPeer ? [OURS, ...PEERS] : [OURS]) {
    const entered = lanes.filter(({ site }) => contestant.speaksN2 || !site.isN2);
    if (entered.length === 0) continue;
    progress(`${contestant.name}: ${entered.map(({ each }) => each.name).join(", ")}`);
    const timing = short ? SHORT_TIMING : contestant === OURS ? OUR_TIMING : PEER_TIMING;
    const groups = entered.map(({ site }) => [site]);
    (await race(contestant, groups, timing)).forEach((outcome, at) => entered[at].outcomes.set(contestant, outcome));
  }
  await cleanUp();
  return lanes.flatMap(({ each, site, outcomes }) => rowsFor(each, site, outcomes));
}

export async function throughput(cases: readonly LineCase[], options: ThroughputOptions): Promise<Section> {
  const rows: Row[] = [];
  for (let first = 0; first < cases.length; first += options.lanes) {
    rows.push(...(await runTogether(cases.slice(first, first + options.lanes), options)));
  }
  const header = [
    "Case",
    "Limit for a reading",
    "Master",
    "Right readings",
    "Wrong values",
    "Lost",
    "Too soon",
    "Target",
  ];
  return section("On the wire", header, rows);
}
