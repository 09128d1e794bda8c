import { PHASE_PAIRS, PHASES } from "../../../catalogue/vocabulary";
import type { Values } from "../../../messages";

/** What a meter gave for one phase. Any of it may be absent. */
export interface Phase {
  readonly name: string;
  readonly volts?: number;
  readonly amperes?: number;
  readonly watts?: number;
  readonly vars?: number;
}

export interface Voltage {
  /** `L1` to neutral, or `L1-L2`. */
  readonly name: string;
  readonly volts: number;
}

/** A reading, as the checks look at it. */
export interface Circuit {
  /** How many phases the meter is set up for, where that can be read. */
  readonly wired?: number;
  readonly wiring?: string;
  readonly phases: readonly Phase[];
  readonly toNeutral: readonly Voltage[];
  readonly between: readonly Voltage[];
  readonly number: (key: string) => number | undefined;
}

/** Less than this is induced in an open input. */
export const LIVE_VOLTS = 20;

export function circuitOf(values: Values): Circuit {
  const number = (key: string): number | undefined => (typeof values[key] === "number" ? values[key] : undefined);
  const voltage = (name: string, key: string): Voltage[] => {
    const volts = number(key);
    return volts === undefined ? [] : [{ name, volts }];
  };
  const [wiring, wired] = /^([123])p.*/.exec(String(values.wiring)) ?? [];
  return {
    wiring,
    wired: wired === undefined ? undefined : Number(wired),
    phases: PHASES.map((name) => ({
      name,
      volts: number(`voltage${name}N`),
      amperes: number(`current${name}`),
      watts: number(`activePower${name}`),
      vars: number(`reactivePower${name}`),
    })),
    toNeutral: PHASES.flatMap((name) => voltage(name, `voltage${name}N`)),
    between: PHASE_PAIRS.flatMap((pair) => voltage(`${pair.slice(0, 2)}-${pair.slice(2)}`, `voltage${pair}`)),
    number,
  };
}

export function highest(voltages: readonly Voltage[]): number {
  return Math.max(0, ...voltages.map(({ volts }) => volts));
}

export function figure(value: number, unit: string): string {
  return `${Number(value.toFixed(Math.abs(value) < 100 ? 1 : 0))} ${unit}`;
}

export function showVoltages(voltages: readonly Voltage[]): string {
  return voltages.map(({ name, volts }) => `${name} ${figure(volts, "V")}`).join(", ");
}

export function namesOf(items: readonly { readonly name: string }[]): string {
  return items.map(({ name }) => name).join(" and ");
}
