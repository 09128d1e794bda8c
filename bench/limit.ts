/** The wire's limit, worked out from the catalogue by exhaustive search. It shares no code with the planner. */
import type { Block, Model, Register, ValueDefinition } from "../src/catalogue/types";
import { MEASUREMENT_GROUPS } from "../src/catalogue/vocabulary";
import { characterMs, type LineSettings, silenceMs } from "../src/transport/transport";

export const LATENCY_MS = 40;

const READ_REQUEST_BYTES = 8;
const READ_REPLY_OVERHEAD = 5;
const N2_EXCHANGE = ">0115000289\rA0043668000FB\r";

export const ALL_MEASUREMENTS: readonly string[] = ["measurements"];

/** What a list of keys and groups asks for. */
export function valuesOf(model: Model, names: readonly string[]): ValueDefinition[] {
  const groups = names.flatMap((name) => (ALL_MEASUREMENTS.includes(name) ? MEASUREMENT_GROUPS : name));
  return model.values.filter(
    ({ key, group, byNameOnly }) => names.includes(key) || (!byNameOnly && groups.includes(group)),
  );
}

export function quietMs(model: Model, line: LineSettings): number {
  return Math.max(silenceMs(line), model.restMs);
}

/** From the first bit of a read to the last of its reply. */
export function exchangeMs({ words }: Block, line: LineSettings): number {
  return (READ_REQUEST_BYTES + READ_REPLY_OVERHEAD + 2 * words) * characterMs(line) + LATENCY_MS;
}

const endOf = ({ address, words }: Block): number => address + words;

/** The runs of words that no request may part: a value together with its sign word. */
function indivisibleRuns(definitions: readonly ValueDefinition[]): Block[] {
  const spans = definitions.map(({ registers }) => {
    const address = Math.min(...registers.map((register) => register.address));
    return { fn: registers[0].fn, address, words: Math.max(...registers.map(endOf)) - address };
  });
  const runs: Block[] = [];
  for (const span of spans.sort((one, other) => one.fn - other.fn || one.address - other.address)) {
    const last = runs.at(-1);
    if (last?.fn !== span.fn || span.address >= endOf(last)) runs.push(span);
    else runs[runs.length - 1] = { ...last, words: Math.max(endOf(last), endOf(span)) - last.address };
  }
  return runs;
}

function isLegal({ modbus, values }: Model, { fn, address, words }: Block): boolean {
  const covers = (register: Register, word: number): boolean =>
    register.fn === fn && !register.alone && word >= register.address && word < endOf(register);
  const isListed = (word: number): boolean => values.some(({ registers }) => registers.some((r) => covers(r, word)));
  const wordsRead = Array.from({ length: words }, (_, offset) => address + offset);
  return words <= modbus.maxWords && (Boolean(modbus.acrossGaps[fn]) || wordsRead.every(isListed));
}

export interface Plan {
  readonly blocks: readonly Block[];
  /** Bytes on the wire, latency, and the required quiet before each request. */
  readonly ms: number;
}

/** The quickest legal way to read these keys and groups. */
export function bestPlan(model: Model, line: LineSettings, names = ALL_MEASUREMENTS): Plan {
  const extended = ({ blocks, ms }: Plan, { fn, address, words }: Block): Plan => ({
    blocks: [...blocks, { fn, address, words }],
    ms: ms + exchangeMs({ fn, address, words }, line) + quietMs(model, line),
  });
  const definitions = valuesOf(model, names);
  const loners = definitions.map(({ registers }) => registers[0]).filter(({ alone }) => alone);
  const runs = indivisibleRuns(definitions.filter(({ registers }) => !registers[0].alone));
  const distinctLoners = [...new Map(loners.map((register) => [register.address, register])).values()];

  // best[n] reads the first n runs.
  const best: Plan[] = [distinctLoners.reduce(extended, { blocks: [], ms: 0 })];
  runs.forEach((last, index) => {
    const candidates = runs.slice(0, index + 1).flatMap((first, start) => {
      const block = { ...first, words: endOf(last) - first.address };
      return first.fn === last.fn && isLegal(model, block) ? [extended(best[start], block)] : [];
    });
    best.push(candidates.reduce((one, other) => (other.ms < one.ms ? other : one)));
  });
  return best[runs.length];
}

/** Each point once. N2 asks for no silence between frames. */
export function n2PollMs({ n2 }: Model, line: LineSettings): number {
  const points = n2.points.length + 2 * n2.counters.length;
  return points * (N2_EXCHANGE.length * characterMs(line) + LATENCY_MS);
}
