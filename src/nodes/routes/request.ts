import { MeterError } from "../../errors";
import { quote } from "../../text";

export type Fields = Record<string, unknown>;

function refuse(name: string, wanted: string, value: unknown): never {
  throw new MeterError("INVALID_INPUT", `${name} must be ${wanted}, not ${quote(value)}.`);
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function objectIn(request: Fields, name: string): Fields {
  const value = request[name];
  return isFields(value) ? value : refuse(name, "an object", value);
}

export function textIn(request: Fields, name: string): string {
  const value = request[name];
  return typeof value === "string" ? value : refuse(name, "text", value);
}

export function textsIn(request: Fields, name: string): string[] {
  const value = request[name];
  const isText = (item: unknown): item is string => typeof item === "string";
  return Array.isArray(value) && value.every(isText) ? value : refuse(name, "a list of text", value);
}

export function wholeNumberIn(request: Fields, name: string, min: number, max: number): number {
  const value = request[name];
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  return refuse(name, `a whole number from ${min} to ${max}`, value);
}
