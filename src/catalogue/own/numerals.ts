import type { Cell } from "./row";

const LONGEST_NUMERAL = 40;
const HEX = /^(?:0x([\da-f]+)|([\da-f]+)h)$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}([.,\s'’])\d{3}(?:\1\d{3})*$/;
/** One mark before three digits sets off thousands in some countries and decimals in others. */
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const DECIMAL = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i;

function numeral(cell: Cell): string {
  if (cell.text.length > LONGEST_NUMERAL) throw cell.error("is too long for a number.");
  return cell.text.replace(/[\p{Pd}\u2212]/gu, "-");
}

function ungrouped(text: string): string {
  return GROUPED.test(text) ? text.replace(/[^-\d]/g, "") : text;
}

function ambiguous(cell: Cell, text: string): Error {
  const decimal = Number(text.replace(",", "."));
  const plainly = Number.isInteger(decimal) ? decimal : `${text}0`;
  return cell.error(
    `is ambiguous: its mark may set off thousands or decimals. Write ${ungrouped(text)} or ${plainly}.`,
  );
}

/** `0x48` or `48h`; undefined for anything else. */
export function hexNumber(cell: Cell): bigint | undefined {
  const match = HEX.exec(numeral(cell));
  return match ? BigInt(`0x${match[1] ?? match[2]}`) : undefined;
}

/** `72`, `72.0` or `30,073`; undefined for anything else. */
export function wholeNumber(cell: Cell): bigint | undefined {
  const text = numeral(cell);
  if (EITHER_WAY.test(text) && text.endsWith("000")) throw ambiguous(cell, text);
  const digits = /^([-+]?\d+)(?:[.,]0+)?$/.exec(ungrouped(text))?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

/** With a decimal point or a decimal comma. */
export function decimalNumber(cell: Cell): number {
  const text = numeral(cell);
  if (EITHER_WAY.test(text)) {
    // Where commas part the cells, 1.732 is a decimal; a round 1.500 could still be a formatted thousand.
    if (cell.inCommaFile && /\.\d\d[1-9]$/.test(text)) return Number(text);
    throw ambiguous(cell, text);
  }
  const plain = ungrouped(text);
  const value = DECIMAL.test(plain) ? Number(plain.replace(",", ".")) : NaN;
  if (!Number.isFinite(value)) throw cell.error("is not a number. Write it as 0.1, 0,1 or 1e-3.");
  return value;
}
