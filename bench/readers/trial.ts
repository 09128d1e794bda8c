import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { NodeRed } from "../../test/system/support";
import { type Contestant, OURS } from "../contestants";
import { Site } from "../site";
import type { Observation, ReaderCase } from "./cases";
import { addressesOf, arrivalsId, flowFor } from "./flow";
import { type Arrival, Timeline, type Window } from "./timeline";

const FIRST_CONTACT_LIMIT_MS = 180_000;
/** For the polls that fell due during first contact. */
const SETTLE_MS = 5000;
/** How long after the window its last round may still end. */
const OVERTIME_MS = 30_000;
const LOOK_EVERY_MS = 500;
const WENT_OFFLINE = /\[info\] .*\(address (\d+)\) is offline:/g;

export interface Outcome extends Observation {
  /** These two count from the first request on. */
  readonly wrong: number;
  readonly tooSoon: number;
}

/** One master on one case, with a line and a Node-RED of its own. */
export class Trial {
  private readonly longestIntervalMs: number;

  private constructor(
    private readonly readerCase: ReaderCase,
    private readonly contestant: Contestant,
    private readonly site: Site,
    private readonly red: NodeRed,
  ) {
    this.longestIntervalMs = 1000 * Math.max(...readerCase.polls.map(({ seconds }) => seconds));
  }

  /** Node-RED starts with no flow, so that however long that takes, a timed fault finds the meters known. */
  static async prepare(readerCase: ReaderCase, contestant: Contestant): Promise<Trial> {
    const site = new Site(readerCase.flags);
    if (!site.isGateway) await site.cable.plugIn();
    const settings = { nodesDir: path.join(__dirname, "../nodes") };
    const red = await NodeRed.start({ installation: await contestant.installation(), settings });
    return new Trial(readerCase, contestant, site, red);
  }

  /** Gives the function that stops it, so that no trial stops while another is being timed. */
  async run(windowMs: number): Promise<() => Promise<Outcome>> {
    const { readerCase, contestant, site, red } = this;
    const stopMeters = await site.startMeters();
    const startedAt = Date.now();
    await red.deploy(flowFor(contestant, site, readerCase.polls));
    await red.program.until("a right reading of each meter", () => this.allHaveRead(), FIRST_CONTACT_LIMIT_MS);

    const settledAt = Date.now() + SETTLE_MS;
    const opensAt = readerCase.faultAfterMs === undefined ? settledAt : startedAt + readerCase.faultAfterMs;
    if (opensAt < settledAt) throw new Error(`In ${readerCase.name}, first contact did not end before the fault.`);
    const from = this.roundedUp(opensAt);
    const window = { from, to: from + this.roundedUp(windowMs) };
    await sleep(window.to + LOOK_EVERY_MS - Date.now());
    const wentOffline = contestant === OURS ? this.outages() : undefined;
    while (!this.lastRoundHasEnded(window) && Date.now() < window.to + OVERTIME_MS) await sleep(LOOK_EVERY_MS);
    const timelines = this.timelines(window);

    return async () => {
      await red.program.stop();
      const arrivals = readerCase.polls.flatMap((_, index) => this.arrivals(index));
      const wrong = arrivals.reduce((sum, arrival) => sum + arrival.wrong, 0);
      return { site, timelines, wentOffline, wrong, tooSoon: await stopMeters() };
    };
  }

  private roundedUp(ms: number): number {
    return Math.ceil(ms / this.longestIntervalMs) * this.longestIntervalMs;
  }

  private arrivals(index: number): Arrival[] {
    return this.red.messages(arrivalsId(index)).map(({ payload }) => payload);
  }

  private allHaveRead(): boolean {
    return this.readerCase.polls.every((poll, index) => {
      const read = new Set(this.arrivals(index).flatMap(({ isRight, address }) => (isRight ? [address] : [])));
      return addressesOf(this.site, poll).every((address) => read.has(address));
    });
  }

  /** From the log, since a node that watched the meters would add requests of its own. */
  private outages(): number[] {
    return [...this.red.log.matchAll(WENT_OFFLINE)].map(([, address]) => Number(address));
  }

  private timelines(window: Window): Timeline[] {
    return this.readerCase.polls.map((poll, index) => {
      const live = addressesOf(this.site, poll).filter((address) => !this.site.twin.meter(address).faults.dead);
      return new Timeline(this.arrivals(index), live, 1000 * poll.seconds, window);
    });
  }

  /** Only the polls with the longest interval are timed by the round. */
  private lastRoundHasEnded(window: Window): boolean {
    return this.timelines(window)
      .filter((_, index) => 1000 * this.readerCase.polls[index].seconds === this.longestIntervalMs)
      .every(({ roundsMs }) => roundsMs.every(Number.isFinite));
  }
}
