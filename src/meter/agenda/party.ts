import type { List, Lists } from "./lists";
import type { Lane } from "./lanes";

/** A read that adds no more than this share to the leader's always comes along. */
const NEXT_TO_NOTHING = 0.2;
/** Askers with one pace wait for each other's rounds, if those are no longer than this. */
const LONGEST_SHARED_ROUND_MS = 5000;
/** A read of a single meter waits for this long, or for this share of its interval. */
const LONE_PATIENCE = { ms: 1000, share: 0.25 };

export interface Member {
  readonly list: List;
  readonly lane: Lane;
}

/** Reads of one meter that are made as one. */
export interface Party<T> {
  readonly members: readonly T[];
  /** The union of their lists. */
  readonly list: List;
}

/** The leader, whose turn it is, takes along each of the waiting reads that does not hold it up unduly. */
export function formParty<T extends Member>(leader: T, waiting: readonly T[], lists: Lists): Party<T> {
  let { list } = leader;
  for (const other of [...waiting].sort((a, b) => a.list.ms - b.list.ms)) {
    const union = lists.union(list, other.list);
    if (union.ms <= longestWith(leader, other, list.ms)) list = union;
  }
  return { members: waiting.filter((each) => lists.union(list, each.list) === list), list };
}

/** How long the shared read may become for `other`'s sake. */
function longestWith({ lane, list }: Member, other: Member, partyMs: number): number {
  const intervalMs = lane.intervalMs || Infinity;
  if (lane.intervalMs === other.lane.intervalMs)
    return other.lane.ms <= Math.min(LONGEST_SHARED_ROUND_MS, intervalMs) ? Infinity : 2 * partyMs;
  // The rarer poll is the one whose moment matters, as with counters on the quarter hour.
  const isRarer = lane.intervalMs > other.lane.intervalMs && other.lane.intervalMs > 0;
  const patienceMs = lane.widest === 1 ? Math.min(LONE_PATIENCE.ms, LONE_PATIENCE.share * intervalMs) : 0;
  return Math.max(partyMs, list.ms + Math.max(patienceMs, (isRarer ? NEXT_TO_NOTHING : 1) * list.ms));
}
