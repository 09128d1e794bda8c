import { type Format, run, textRegister, value } from "../builders";
import { scaled } from "../codings";
import type { Model } from "../types";
import { PHASE_PAIRS, PHASES, PHASES_TO_NEUTRAL } from "../vocabulary";
import { LATENCY_UNCONFIRMED, measurementsOnly, WIRING_UNCONFIRMED } from "./measurements-only";

const float: Format = { fn: 3, type: "float32", coding: scaled() };
const kilo: Format = { ...float, coding: scaled(1000) };
const wattHours: Format = { fn: 3, type: "int64", coding: scaled(0.001) };

export const iem3155: Model = {
  ...measurementsOnly,
  id: "iem3155",
  vendor: "Schneider Electric",
  name: "iEM3155, iEM3255",
  sources: ["The register lists and drivers of mbmd, wattmonitor, starkest and AGG Software"],
  unconfirmed: [
    "How it encodes the power factor is unverified, so there is none in its readings.",
    "The most words in a read is unknown. Reads of 112 have been seen to work.",
    "The model's name is likely the text at 0031h.",
    LATENCY_UNCONFIRMED,
    WIRING_UNCONFIRMED,
  ],
  modbus: { maxWords: 112, acrossGaps: { 3: true } },
  identity: { register: textRegister(3, 0x0031, 20), codes: ["iEM3155", "iEM3255"] },
  values: [
    ...run("current", PHASES, 0x0bb7, float),
    value("currentAvg", 0x0bc1, float),
    ...run("voltage", [...PHASE_PAIRS, "LLAvg", ...PHASES_TO_NEUTRAL], 0x0bcb, float),
    value("voltageLNAvg", 0x0bdb, float),
    ...run("activePower", [...PHASES, ""], 0x0bed, kilo),
    value("reactivePower", 0x0bfb, kilo),
    value("apparentPower", 0x0c03, kilo),
    value("frequency", 0x0c25, float),
    ...run("activeEnergy", ["Import", "Export"], 0x0c83, wattHours),
    ...run("reactiveEnergy", ["Import", "Export"], 0x0c93, wattHours),
  ],
};
