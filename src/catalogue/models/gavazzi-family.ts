/** What Carlo Gavazzi's meters have in common. */
import { type Format, run, value } from "../builders";
import { gap } from "../codec";
import { coded, type Factor, scaled, unlessMarked } from "../codings";
import type { Coding, Raw, ValueDefinition } from "../types";
import { PHASE_PAIRS, PHASES, PHASES_TO_NEUTRAL } from "../vocabulary";

const OVERFLOW = 0x7fff;
const IDENTITY_CODE = "identityCode";

export function long(factor: Factor): Format {
  const coding = unlessMarked((raw) => Number(raw) >> 16 === OVERFLOW, "overflow", scaled(factor));
  return { fn: 4, type: "int32", lowWordFirst: true, coding };
}

export function short(coding: Coding, isOverflow = (raw: Raw): boolean => raw === OVERFLOW): Format {
  return { fn: 4, type: "int16", coding: unlessMarked(isOverflow, "overflow", coding) };
}

export function single(coding: Coding): Format {
  return { fn: 4, type: "uint16", alone: true, coding };
}

export const tenths = long(0.1);
export const amperes = long(0.001);
export const thousandths = short(scaled(0.001));
export const sequence = short(coded({ 0: "L1-L2-L3", [-1]: "L1-L3-L2" }));
// FFFFh, the frequency's own overflow marker, is -1 here.
export const hertz = short(scaled(0.1), (raw) => raw === OVERFLOW || raw === -1);

/** 0000h to 002Dh. */
export const voltsAmperesAndPowers = [
  ...run("voltage", [...PHASES_TO_NEUTRAL, ...PHASE_PAIRS], 0x0000, tenths),
  ...run("current", PHASES, 0x000c, amperes),
  ...run("activePower", PHASES, 0x0012, tenths),
  ...run("apparentPower", PHASES, 0x0018, tenths),
  ...run("reactivePower", PHASES, 0x001e, tenths),
  ...run("voltage", ["LNAvg", "LLAvg"], 0x0024, tenths),
  value("activePower", 0x0028, tenths),
  value("apparentPower", 0x002a, tenths),
  value("reactivePower", 0x002c, tenths),
];

/** Only a one-word read gives it; in a longer one, 000Bh is half of a voltage. */
export function identificationCode(initial: number, note: string): ValueDefinition {
  return value(IDENTITY_CODE, 0x000b, {
    ...single(scaled()),
    label: "Identification code",
    group: "identity",
    initial,
    note,
  });
}

/** Values that only some identification codes have. Other meters use their registers otherwise. */
export function onlyOn(hasThem: (code: number) => boolean, values: readonly ValueDefinition[]): ValueDefinition[] {
  return values.map(({ coding, ...definition }) => ({
    ...definition,
    scaledBy: [IDENTITY_CODE],
    coding: {
      ...coding,
      decode: (raws, context) =>
        hasThem(Number(context.known[IDENTITY_CODE])) ? coding.decode(raws, context) : gap("unsupported"),
    },
  }));
}
