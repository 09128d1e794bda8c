import { run, value } from "../builders";
import type { Model } from "../types";
import { PHASE_PAIRS, PHASES, PHASES_TO_NEUTRAL } from "../vocabulary";
import {
  familyRules,
  familyUnconfirmed,
  float,
  meterCode,
  PHASE_ANGLE_UNCONFIRMED,
  sourcesOf,
  threePhaseValues,
} from "./eastron-family";
import { WIRING_UNCONFIRMED } from "./measurements-only";

export const sdm630: Model = {
  ...familyRules,
  id: "sdm630",
  name: "SDM630",
  sources: sourcesOf("SDM630"),
  unconfirmed: [...familyUnconfirmed, PHASE_ANGLE_UNCONFIRMED, WIRING_UNCONFIRMED, "Its meter code is likely 70h."],
  identity: meterCode(0x70),
  values: [
    ...threePhaseValues,
    ...run("phaseAngle", PHASES, 0x0024, float),
    value("phaseAngle", 0x0042, float),
    ...run("reactiveEnergy", ["Import", "Export"], 0x004c, float),
    value("apparentEnergy", 0x0050, float),
    value("ampereHours", 0x0052, float),
    ...run("activePowerDemand", ["", "Max"], 0x0054, float),
    ...run("apparentPowerDemand", ["", "Max"], 0x0064, float),
    ...run("currentDemand", ["N", "MaxN"], 0x0068, float),
    ...run("voltageThd", PHASES_TO_NEUTRAL, 0x00ea, float),
    ...run("currentThd", PHASES, 0x00f0, float),
    value("voltageThdLNAvg", 0x00f8, float),
    value("currentThdAvg", 0x00fa, float),
    ...run("currentDemand", PHASES, 0x0102, float),
    ...run("currentDemandMax", PHASES, 0x0108, float),
    ...run("voltageThd", [...PHASE_PAIRS, "LLAvg"], 0x014e, float),
    ...run("activeEnergyImport", PHASES, 0x015a, float),
    ...run("activeEnergyExport", PHASES, 0x0160, float),
    ...run("activeEnergyTotal", PHASES, 0x0166, float),
    ...run("reactiveEnergyImport", PHASES, 0x016c, float),
    ...run("reactiveEnergyExport", PHASES, 0x0172, float),
    ...run("reactiveEnergyTotal", PHASES, 0x0178, float),
  ],
};
