import { closest, distance } from "fastest-levenshtein";

const LONGEST_QUOTE = 60;

/** A user's value as it should stand in an error: quoted, short, and safe for any type. */
export function quote(value: unknown): string {
  let text: string;
  try {
    text = typeof value === "number" ? String(value) : (JSON.stringify(value) ?? typeof value);
  } catch {
    text = typeof value;
  }
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

/** ` Did you mean "x"?` when one of `known` is near enough, else nothing. */
export function suggestion(typed: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const wanted = typed.slice(0, LONGEST_QUOTE).toLowerCase();
  const lowered = known.map((name) => name.toLowerCase());
  const nearest = closest(wanted, lowered);
  if (distance(wanted, nearest) > Math.max(2, nearest.length / 2)) return "";
  return ` Did you mean ${quote(known[lowered.indexOf(nearest)])}?`;
}

/** `0048h`, as the vendors' tables write an address. */
export function hex(value: number, digits = 4): string {
  return `${value.toString(16).toUpperCase().padStart(digits, "0")}h`;
}
