import { quote, suggestion } from "../../text";

/** A mistake on the command line. */
export class UsageError extends Error {}

export function numberIn(name: string, text: string, min: number, max: number): number {
  const number = text.trim() === "" ? NaN : Number(text);
  if (number >= min && number <= max) return number;
  throw new UsageError(`${name} must be a number from ${min} to ${max}, not ${quote(text)}.`);
}

export function integerIn(name: string, text: string, min: number, max: number): number {
  const number = numberIn(name, text, min, max);
  if (Number.isInteger(number)) return number;
  throw new UsageError(`${name} must be a whole number, not ${quote(text)}.`);
}

export function oneOf<Choice extends string>(name: string, text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => each === text);
  if (choice !== undefined) return choice;
  throw new UsageError(`${name} cannot be ${quote(text)}.${suggestion(text, choices)} It takes ${choices.join(", ")}.`);
}

export function keysOf<Key extends string>(table: Readonly<Record<Key, unknown>>): Key[] {
  return Object.keys(table) as Key[];
}
