import type { Block, Model } from "../../catalogue/types";
import { readSignature } from "../../protocol/modbus/pdu";

/** Harmless reads whose data is thrown away. */
export interface Probes {
  /** To see whether it is there. All of one length, so that years of silence stay one entry in the ledger. */
  readonly knocks: readonly Block[];
  /** To get back in step: of several lengths, so that one is unlike all that are unanswered. */
  readonly syncs: readonly Block[];
  /** Also for that, when no listed read will do. An exception serves as well as data. */
  readonly lastResorts: readonly Block[];
}

const VALUES_TRIED = 4;

const FOR_STRANGERS: Probes = {
  // Every known family answers this, with a code or an exception.
  knocks: [{ fn: 3, address: 0x000b, words: 1 }],
  syncs: [2, 4, 6].flatMap((words) => [4 as const, 3 as const].map((fn) => ({ fn, address: 0, words }))),
  lastResorts: [],
};

const cache = new WeakMap<Model, Probes>();

export function probesFor(model: Model | undefined): Probes {
  if (!model) return FOR_STRANGERS;
  let probes = cache.get(model);
  if (!probes) cache.set(model, (probes = derive(model)));
  return probes;
}

function derive({ values, identity, modbus }: Model): Probes {
  const registers = values
    .filter(({ write, byNameOnly, registers: [own] }) => !write && !byNameOnly && !own.alone)
    .map(({ registers: [own] }) => own);
  const [first] = registers;
  if (!first) return FOR_STRANGERS;
  const singles = registers.slice(0, VALUES_TRIED);
  const longer: Block[] = [];
  let words = first.words;
  for (const next of singles.slice(1)) {
    if (next.fn !== first.fn || next.address !== first.address + words || words + next.words > modbus.maxWords) break;
    longer.push({ fn: first.fn, address: first.address, words: (words += next.words) });
  }
  // Where one word gives a type value, or the code is text, the identity register is only likely to exist.
  const code = identity && !modbus.pairs && identity.register.type !== "text" ? [identity.register] : [];
  const knock = readSignature(code[0] ?? first);
  return {
    knocks: [...code, ...registers.filter((block) => readSignature(block) === knock).slice(0, VALUES_TRIED)],
    syncs: [...singles, ...longer, ...code],
    lastResorts: [
      { fn: first.fn === 3 ? 4 : 3, address: first.address, words: first.words },
      { fn: first.fn, address: first.address, words: first.words + 2 },
      { fn: first.fn, address: first.address, words: first.words + 4 },
    ],
  };
}
