/** What Eastron's SDM meters have in common. */
import { type Format, register, run, value } from "../builders";
import { scaled } from "../codings";
import type { IdentityCode, Model, ModbusRules } from "../types";
import { PHASE_PAIRS, PHASES, PHASES_TO_NEUTRAL } from "../vocabulary";
import { LATENCY_UNCONFIRMED, measurementsOnly } from "./measurements-only";
import { directedPowerFactors, QUADRANT_UNCONFIRMED } from "./quadrant";

export const float: Format = { fn: 4, type: "float32", coding: scaled() };

const everyModel = [
  value("frequency", 0x0046, float),
  ...run("activeEnergy", ["Import", "Export"], 0x0048, float),
  value("activeEnergyTotal", 0x0156, float),
  value("reactiveEnergyTotal", 0x0158, float),
];

export const singlePhaseValues = [
  value("voltageL1N", 0x0000, float),
  value("currentL1", 0x0006, float),
  value("activePower", 0x000c, float),
  value("apparentPower", 0x0012, float),
  value("reactivePower", 0x0018, float),
  ...directedPowerFactors([""], 0x001e, float),
  ...everyModel,
  ...run("reactiveEnergy", ["Import", "Export"], 0x004c, float),
  ...run("activePowerDemand", ["", "Max"], 0x0054, float),
  ...run("activePowerImportDemand", ["", "Max"], 0x0058, float),
  ...run("activePowerExportDemand", ["", "Max"], 0x005c, float),
  value("currentDemandL1", 0x0102, float),
  value("currentDemandMaxL1", 0x0108, float),
];

export const threePhaseValues = [
  ...run("voltage", PHASES_TO_NEUTRAL, 0x0000, float),
  ...run("current", PHASES, 0x0006, float),
  ...run("activePower", PHASES, 0x000c, float),
  ...run("apparentPower", PHASES, 0x0012, float),
  ...run("reactivePower", PHASES, 0x0018, float),
  ...directedPowerFactors(PHASES, 0x001e, float),
  value("voltageLNAvg", 0x002a, float),
  ...run("current", ["Avg", "Sum"], 0x002e, float),
  value("activePower", 0x0034, float),
  value("apparentPower", 0x0038, float),
  value("reactivePower", 0x003c, float),
  ...directedPowerFactors([""], 0x003e, float),
  ...run("voltage", [...PHASE_PAIRS, "LLAvg"], 0x00c8, float),
  value("currentN", 0x00e0, float),
  ...everyModel,
];

export function meterCode(code: number): IdentityCode {
  return { register: register(3, 0xfc02, "uint16", { alone: true }), codes: [code] };
}

export function sourcesOf(name: string): string[] {
  return [`Eastron, Modbus guide for the ${name}`, "The open-source drivers of mbmd, reaper7 and nmakel"];
}

export const PHASE_ANGLE_UNCONFIRMED = "The sign of a phase angle is passed on as the meter sends it.";

export const familyUnconfirmed = [
  QUADRANT_UNCONFIRMED,
  "Some units refuse or ignore reads from 51 words, and a few from 11. Such a unit is read in smaller pieces.",
  "Other drivers rest 50 to 200 ms between requests. If a unit misses requests, raise its pauseMs.",
  "It is taken to ignore broadcasts, as the Integra meters do, whose protocol it shares.",
  LATENCY_UNCONFIRMED,
];

// Only the SDM230's type value is known; zero is no other model's identity code.
export const familyModbus: ModbusRules = {
  maxWords: 80,
  acrossGaps: { 4: true },
  pairs: { typeValue: 0 },
  broadcast: false,
};

export const familyRules: Omit<Model, "id" | "name" | "sources" | "unconfirmed" | "values"> = {
  ...measurementsOnly,
  vendor: "Eastron",
  restMs: 50,
  modbus: familyModbus,
};
