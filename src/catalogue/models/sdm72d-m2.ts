import { run, value } from "../builders";
import type { Model } from "../types";
import {
  familyModbus,
  familyRules,
  familyUnconfirmed,
  float,
  meterCode,
  sourcesOf,
  threePhaseValues,
} from "./eastron-family";
import { WIRING_UNCONFIRMED } from "./measurements-only";

export const sdm72dM2: Model = {
  ...familyRules,
  id: "sdm72d-m2",
  name: "SDM72D-M v2",
  sources: sourcesOf("SDM72D-M v2"),
  unconfirmed: [...familyUnconfirmed, WIRING_UNCONFIRMED],
  modbus: { ...familyModbus, maxWords: 60 },
  identity: meterCode(0x89),
  values: [
    ...threePhaseValues,
    value("activeEnergyTotalPartial", 0x0180, float),
    ...run("activeEnergy", ["ImportPartial", "ExportPartial"], 0x0184, float),
    value("activeEnergyNet", 0x018c, float),
    ...run("activePower", ["Import", "Export"], 0x0500, float),
  ],
};
