import { permits } from "../../catalogue/allowed";
import type { Allowed } from "../../catalogue/types";
import type { ModelDescription, ValueDescription } from "../../messages";
import { isBlank, isVariable, textOf } from "./properties";

function widest(one: Allowed | undefined, other: Allowed | undefined): Allowed | undefined {
  if (!one || !other) return one ?? other;
  if ("choices" in one && "choices" in other) return { choices: [...new Set([...one.choices, ...other.choices])] };
  if ("choices" in one) return other;
  if ("choices" in other) return one;
  const { min, max } = Math;
  return { min: min(one.min, other.min), max: max(one.max, other.max), step: min(one.step, other.step) };
}

/** Each key once, allowing what any of the models allows: a node with no meter set may meet any of them. */
export function valuesOf(models: ModelDescription[], wanted: (value: ValueDescription) => boolean): ValueDescription[] {
  const byKey = new Map<string, ValueDescription>();
  for (const value of models.flatMap((model) => model.values).filter(wanted)) {
    const first = byKey.get(value.key);
    byKey.set(value.key, first ? { ...first, allowed: widest(first.allowed, value.allowed) } : value);
  }
  return [...byKey.values()];
}

export function isAllowed(value: unknown, allowed: Allowed | undefined): boolean {
  if (!allowed || isVariable(value)) return true;
  if ("choices" in allowed) return allowed.choices.some((choice) => String(choice) === textOf(value));
  return !isBlank(value) && permits(allowed, Number(textOf(value)));
}
