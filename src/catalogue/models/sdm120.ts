import type { Model } from "../types";
import { familyRules, familyUnconfirmed, meterCode, singlePhaseValues, sourcesOf } from "./eastron-family";

export const sdm120: Model = {
  ...familyRules,
  id: "sdm120",
  name: "SDM120",
  sources: sourcesOf("SDM120"),
  unconfirmed: [...familyUnconfirmed, "Its meter code is likely 20h."],
  identity: meterCode(0x20),
  values: singlePhaseValues,
};
