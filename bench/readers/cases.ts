import { FULL_LINE_FLAGS } from "../cases";
import { ALL_MEASUREMENTS, bestPlan } from "../limit";
import { percent } from "../report";
import type { Site } from "../site";
import type { Timeline } from "./timeline";

/** One node that reads on an interval. */
export interface Poll {
  readonly values: readonly string[];
  readonly seconds: number;
  /** Every meter on the line if absent. */
  readonly address?: number;
}

export interface Observation {
  readonly site: Site;
  /** In the order of the case's polls. */
  readonly timelines: readonly Timeline[];
  /** An address for each time that a meter went offline. Absent for a master that has no such state. */
  readonly wentOffline?: readonly number[];
}

export interface ReaderCase {
  readonly name: string;
  readonly title: string;
  /** For `meter-simulator`. */
  readonly flags: string;
  readonly polls: readonly Poll[];
  /** Where the flags time a fault, the window opens with it: this long after the simulator starts. */
  readonly faultAfterMs?: number;
  readonly target: string;
  assess(observation: Observation): { readonly figures: readonly string[]; readonly met: boolean };
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

/** Rounded up, so that a miss never prints as its target. */
const hundredths = (number: number): string => (Math.ceil(number * 100) / 100).toFixed(2);
const seconds = (ms: number): string => (Number.isFinite(ms) ? `${hundredths(ms / 1000)} s` : "unfinished");

/** The least time that these values of all the site's meters take. */
function wireMs({ twin }: Site, values: readonly string[]): number {
  return sum(twin.meters.map(({ model }) => bestPlan(model, twin.settings, values).ms));
}

function union(least: number): ReaderCase {
  const lists = [ALL_MEASUREMENTS, ["instant"], ["energy"], ["activePower", "activeEnergyImport"]];
  return {
    name: "union",
    title: "Four Ci3, and four nodes at 5 s",
    flags: "--meter 1-4:integra-ci3",
    polls: lists.map((values) => ({ values, seconds: 5 })),
    target: `${100 * least}%; none lost`,
    assess({ site, timelines }) {
      const byPoll = timelines.map(({ roundsMs }) => roundsMs);
      const roundsMs = byPoll[0].map((_, round) => Math.max(...byPoll.map((each) => each[round])));
      const meanMs = sum(roundsMs) / roundsMs.length;
      const limitMs = wireMs(site, lists.flat());
      const lost = sum(timelines.map(({ due, delivered }) => due - delivered));
      return {
        figures: [
          `${percent(limitMs / meanMs)} of the limit: ${seconds(meanMs)} a round, against ${seconds(limitMs)}`,
          `polls lost: ${lost}`,
        ],
        met: limitMs / meanMs >= least && lost === 0,
      };
    },
  };
}

function quick(least: number, longestGapMs: number): ReaderCase {
  return {
    name: "quick",
    title: "Sixteen Ci3 in full each 20 s, and one value each second",
    flags: "--meter 1-16:integra-ci3",
    polls: [
      { values: ALL_MEASUREMENTS, seconds: 20 },
      { values: ["activePower"], seconds: 1, address: 1 },
    ],
    target: `${100 * least}%; ${longestGapMs / 1000} s; none lost`,
    assess({ timelines: [slow, fast] }) {
      const share = fast.delivered / fast.due;
      return {
        figures: [
          `${fast.delivered} of ${fast.due} quick polls (${percent(share)})`,
          `longest gap ${seconds(fast.longestGapMs)}`,
          `slow polls lost: ${slow.due - slow.delivered}`,
        ],
        met: share >= least && fast.longestGapMs <= longestGapMs && slow.delivered === slow.due,
      };
    },
  };
}

function clock(mostTimes: number): ReaderCase {
  const counter = ["activeEnergyImport"];
  return {
    name: "clock",
    title: "A counter from each of 31 Ci3 on the clock, on a full line",
    flags: FULL_LINE_FLAGS,
    polls: [
      { values: ALL_MEASUREMENTS, seconds: 1 },
      { values: counter, seconds: 10 },
    ],
    target: `${mostTimes} times; none starved`,
    assess({ site, timelines: [full, counters] }) {
      const slowestMs = Math.max(...counters.roundsMs);
      const limitMs = wireMs(site, counter);
      return {
        figures: [
          `${hundredths(slowestMs / limitMs)} times their wire time: ${seconds(slowestMs)}, against ${seconds(limitMs)}`,
          `full readings: ${full.delivered}`,
          `meters starved: ${full.starved}`,
        ],
        met: slowestMs <= mostTimes * limitMs && full.starved === 0,
      };
    },
  };
}

function gateway(name: string, manner: string, faults: readonly string[], least: number): ReaderCase {
  const dying = 2;
  const afterSeconds = 20;
  const all = ["gatewayQueues", "gatewayTimeoutMs=2500", ...faults, `${dying}:dead@${afterSeconds}`];
  return {
    name,
    title: `One of three Ci3 dies behind a queueing gateway, which ${manner}`,
    flags: ["--meter 1-3:integra-ci3 --framing tcp", ...all].join(" --fault "),
    polls: [{ values: ALL_MEASUREMENTS, seconds: 2 }],
    faultAfterMs: 1000 * afterSeconds,
    target: `${100 * least}%; never offline`,
    assess({ timelines: [{ delivered, due }], wentOffline }) {
      const polls = `${delivered} of the live meters' ${due} polls (${percent(delivered / due)})`;
      if (!wentOffline) return { figures: [polls], met: delivered / due >= least };
      const outages = wentOffline.filter((address) => address !== dying).length;
      // Without this, a log that no longer tells of outages would pass for one with none.
      const isNoticed = wentOffline.includes(dying);
      return {
        figures: [polls, `times offline: ${outages}`, ...(isNoticed ? [] : ["the dead one never went offline"])],
        met: delivered / due >= least && outages === 0 && isNoticed,
      };
    },
  };
}

export const READER_CASES: readonly ReaderCase[] = [
  union(0.95),
  quick(0.98, 1400),
  clock(1.25),
  gateway("gateway", "answers 0Bh", [], 0.8),
  gateway("gateway-silent", "stays silent", ["gatewaySilent"], 0.8),
];
