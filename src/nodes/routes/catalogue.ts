import { describeModel } from "../../catalogue/describe";
import { MODELS } from "../../catalogue/models";
import { loadMap, type MapEntry, readSchedule } from "../../catalogue/own";
import type { Model } from "../../catalogue/types";
import { MeterError } from "../../errors";
import type { MeterInfo, ModelDescription } from "../../messages";
import { hex, quote } from "../../text";
import { type Fields, isFields } from "./request";
import type { DraftBus, MapRow, ModelSummary } from "./shapes";

/** The option is offered where it changes a value. */
function takesThdDivisor({ values }: Model): boolean {
  return values.some(({ group, coding }) => {
    const decoded = (thdDivisor: number): string => quote(coding.decode([100], { known: {}, options: { thdDivisor } }));
    return group === "thd" && decoded(1) !== decoded(10);
  });
}

export function summariseModels(): ModelSummary[] {
  return [...MODELS.values()].map((model) => ({
    id: model.id,
    vendor: model.vendor,
    name: model.name,
    protocols: describeModel(model).protocols,
    maxAddress: model.maxAddress,
    takesThdDivisor: takesThdDivisor(model),
  }));
}

function mapsOf(bus: DraftBus): Map<string, Fields> {
  const maps = Array.isArray(bus.maps) ? bus.maps.filter(isFields) : [];
  return new Map(maps.map((map) => [typeof map.model === "string" ? map.model.trim() : "", map]));
}

/** `loadMap` checks each field for itself. */
const load = (map: Fields): Model => loadMap(map as unknown as MapEntry);

/** A broken map is an error only when it is all that was asked for. */
export function describeModels(bus: DraftBus, ids: string[]): ModelDescription[] {
  const maps = mapsOf(bus);
  const wanted = new Set(ids.map((id) => id.trim()));
  const models = [...wanted].flatMap((id) => {
    const map = maps.get(id);
    try {
      return MODELS.get(id) ?? (map ? load(map) : []);
    } catch (error) {
      if (wanted.size === 1) throw error;
      return [];
    }
  });
  const protocol = bus.protocol === "n2" ? "n2" : "modbus";
  return (models.length > 0 ? models : [...MODELS.values()]).map((model) => describeModel(model, protocol));
}

export function previewMap(map: Fields): MapRow[] {
  const { id, values } = load(map);
  if (MODELS.has(id)) {
    throw new MeterError("INVALID_CONFIG", `${quote(id)} is a built-in model. Give the map another name.`);
  }
  return values.map(({ key, label, unit, registers: [{ fn, address, type, lowWordFirst = false }] }) => ({
    key,
    label,
    unit,
    fn,
    address: `${address} (${hex(address)})`,
    type,
    lowWordFirst,
  }));
}

export function metersInSchedule(bus: DraftBus, text: string): MeterInfo[] {
  return readSchedule(text, [...new Set([...MODELS.keys(), ...mapsOf(bus).keys()])].filter(Boolean));
}
