/** How one stored value follows from another. */
import { decodeValue, encodeValue, isGap } from "../../catalogue/codec";
import type { Block, Context, Model, Value, ValueDefinition } from "../../catalogue/types";
import { phasesOf } from "./load";

type Stored = Map<string, Value>;

export const USUAL_DEMAND_MINUTES = 15;

export function isSameBlock(one: Block, other: Block): boolean {
  return one.fn === other.fn && one.address === other.address && one.words === other.words;
}

/** What the other keys in the definition's register read once it holds this value. */
export function sharersOf(
  model: Model,
  definition: ValueDefinition,
  value: Value,
  context: Context,
): [string, Value][] {
  const words = encodeValue(definition, value, context);
  return model.values.flatMap((other): [string, Value][] => {
    if (other === definition || !isSameBlock(other.registers[0], definition.registers[0])) return [];
    const follows = decodeValue(other, words, context);
    return isGap(follows) ? [] : [[other.key, follows]];
  });
}

export function followSetting(stored: Stored, changed: string): void {
  if (changed === "demandPeriod" && stored.has("demandElapsed")) stored.set("demandElapsed", 0);
  if (["systemVoltage", "systemCurrent", "wiring"].includes(changed) && stored.has("systemPower")) {
    const perPhase = Number(stored.get("systemVoltage")) * Number(stored.get("systemCurrent"));
    stored.set("systemPower", perPhase * phasesOf(stored.get("wiring")));
  }
}

/** The count stops at the demand period. On a meter without that setting, it starts over. */
export function countDemandMinutes(stored: Stored, minutes: number): void {
  if (minutes === 0 || !stored.has("demandElapsed")) return;
  const elapsed = Number(stored.get("demandElapsed")) + minutes;
  const period = stored.get("demandPeriod");
  stored.set(
    "demandElapsed",
    period === undefined ? elapsed % USUAL_DEMAND_MINUTES : Math.min(elapsed, Number(period)),
  );
}
