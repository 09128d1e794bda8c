import type { ValueDefinition } from "../../catalogue/types";
import type { Reading } from "../../messages";
import { estimateRead, type LineInUse, type MeterOnLine } from "../read/estimate";
import { select, type Selection } from "../read/selection";

const LISTS_KEPT = 32;

/** A selection, and what it costs. */
export interface List extends Selection {
  /** As they were asked for. */
  readonly names: readonly string[];
  /** Its time on the wire. */
  readonly ms: number;
}

/** Works out lists of keys and groups for one meter. Equal lists are one object, under which their plan is kept. */
export class Lists {
  private readonly known = new Map<string, List>();

  constructor(
    private readonly meter: MeterOnLine,
    private readonly bus: LineInUse,
  ) {}

  of(names: readonly string[]): List {
    const id = JSON.stringify(names);
    let list = this.known.get(id);
    if (!list) {
      const selection = select(this.meter.model, this.bus.protocol, names);
      list = { ...selection, names: [...names], ms: estimateRead(this.meter, this.bus, selection.definitions).ms };
      if (this.known.size >= LISTS_KEPT) this.known.clear();
      this.known.set(id, list);
    }
    return list;
  }

  /** One of the two itself, if it holds the other. */
  union(one: List, other: List): List {
    if (holds(one.definitions, other.definitions)) return one;
    if (holds(other.definitions, one.definitions)) return other;
    return this.of([...new Set([...one.names, ...other.names])].sort());
  }
}

function holds(all: readonly ValueDefinition[], some: readonly ValueDefinition[]): boolean {
  return some.length <= all.length && some.every((definition) => all.includes(definition));
}

/** One list's share of a reading that holds more, in objects of its own. */
export function shareOf(whole: Reading, { definitions, named }: Selection): Reading {
  const share: Reading = { timestamp: whole.timestamp, payload: {}, units: {}, missing: {} };
  for (const { key } of definitions) {
    for (const part of ["payload", "units", "missing"] as const)
      if (Object.hasOwn(whole[part], key)) Reflect.set(share[part], key, whole[part][key]);
  }
  for (const key of named) if (!Object.hasOwn(share.payload, key)) share.missing[key] ??= "unsupported";
  return share;
}
