import { finite, isGap } from "../../catalogue/codec";
import { scale, tidyFloat32 } from "../../catalogue/numbers";
import type { EnergyPrefix, Gap, N2Counter, N2Point, Value } from "../../catalogue/types";
import type { MeterState } from "../meter/state";

/** A counter's high point counts this many of its low point's units. */
export const LOW_SPAN = 1_000_000;

/** Keeps 1234.5 / 0.1 from falling just short of a whole count. */
const DIVISION_SLACK = 1e-6;

export function unitOf(meter: MeterState, { factors }: N2Counter): number {
  return factors[(meter.context.known.energyPrefix ?? "k") as EnergyPrefix];
}

/** In units of the counter's low point. */
export function countOf(meter: MeterState, counter: N2Counter): number {
  return Math.floor(numberOf(meter, counter.key) / unitOf(meter, counter) + DIVISION_SLACK);
}

export function floatOf(meter: MeterState, { key, factor }: N2Point): number {
  return numberOf(meter, key) / factor;
}

function numberOf(meter: MeterState, key: string): number {
  const { wiredFor } = meter.definition(key);
  if (wiredFor && !wiredFor.includes(String(meter.context.known.wiring))) return 0;
  const value = meter.value(key);
  if (!isGap(value)) return Number(value);
  return value.missing === "overflow" ? Infinity : NaN;
}

export function n2Value(meter: MeterState, key: string): Value | Gap {
  const counter = meter.model.n2?.counters.find((each) => each.key === key);
  if (counter) return finite(scale(countOf(meter, counter), unitOf(meter, counter)));
  const point = meter.model.n2?.points.find((each) => each.key === key);
  if (point) return finite(scale(tidyFloat32(Math.fround(floatOf(meter, point))), point.factor));
  return meter.value(key);
}
