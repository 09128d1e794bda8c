import type { Parity } from "../../transport/transport";

export interface Rate {
  baudRate: number;
  parity: Parity;
}

export interface Range {
  from: number;
  to: number;
}

export interface Leg extends Range {
  rate: Rate;
}

/** The commonest first. */
const BAUD_RATES = [9600, 19200, 38400, 4800, 2400];
const PARITIES: Parity[] = ["none", "even", "odd"];
/** Meters are mostly numbered from the bottom, so this many addresses are tried at every rate first. */
const FIRST_ADDRESSES = 10;

/** The order in which to look for a line's settings, starting with the user's guess. */
export function planHunt(guess: Rate, { from, to }: Range): Leg[] {
  const common = BAUD_RATES.flatMap((baudRate) => PARITIES.map((parity) => ({ baudRate, parity })));
  const rates = [guess, ...common.filter((rate) => rate.baudRate !== guess.baudRate || rate.parity !== guess.parity)];
  const split = Math.min(to, from + FIRST_ADDRESSES - 1);
  const ranges = [{ from, to: split }, ...(split < to ? [{ from: split + 1, to }] : [])];
  return ranges.flatMap((range) => rates.map((rate) => ({ ...range, rate })));
}
