import type { Context } from "../../catalogue/types";
import { type ErrorCode, MeterError } from "../../errors";
import type { Values } from "../../messages";
import type { Session } from "../session";
import { checkNarrowed, type Setting, shownValues, wantedValues } from "./payload";

/** What one meter holds, and what of a payload is not so yet. */
export interface Plan {
  readonly context: Context;
  readonly previous: Values;
  readonly changes: readonly Setting[];
}

export function readableKeys(settings: readonly Setting[]): string[] {
  return settings.filter(({ rule }) => !rule.writeOnly).map(({ key }) => key);
}

/** Reads the settings and what their rules hang on. Writes nothing. */
export async function planChanges(session: Session, settings: readonly Setting[], code?: ErrorCode): Promise<Plan> {
  const { title } = session.meter.station;
  const readable = readableKeys(settings);
  const grounds = settings.flatMap(({ rule }) => rule.narrowed?.by ?? []);
  const { context, missing } = await session.read([...new Set([...readable, ...grounds])]);
  const withheld = readable.filter((key) => missing[key] === "unsupported");
  if (withheld.length > 0) {
    const text = `${title} does not give ${withheld.join(", ")}, so a write could not be checked. Nothing was written.`;
    throw new MeterError("METER_REFUSED", text);
  }
  const held = Object.fromEntries(readable.map((key) => [key, context.known[key]]));
  const changes = settings.filter(({ key, value }) => held[key] !== value);
  checkNarrowed(title, changes, { ...context.known, ...wantedValues(settings) }, code);
  return { context, previous: shownValues(settings, held), changes };
}
