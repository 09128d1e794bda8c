import { run, value } from "../builders";
import type { Model } from "../types";
import { PHASES } from "../vocabulary";
import {
  hertz,
  identificationCode,
  onlyOn,
  sequence,
  tenths,
  thousandths,
  voltsAmperesAndPowers,
} from "./gavazzi-family";
import { LATENCY_UNCONFIRMED, measurementsOnly, WIRING_UNCONFIRMED } from "./measurements-only";
import { directedPowerFactors, QUADRANT_UNCONFIRMED } from "./quadrant";

const EM340 = 341;
const ET340 = 345;

const identityCode = identificationCode(EM340, `${EM340} for an EM340, ${ET340} for an ET340.`);

const phaseExports = run("activeEnergyExport", PHASES, 0x0060, { ...tenths, note: "On the ET340 only." });

export const em340: Model = {
  ...measurementsOnly,
  id: "em340",
  vendor: "Carlo Gavazzi",
  name: "EM340, ET340",
  sources: [
    "Carlo Gavazzi, Modbus guide for the EM340 and ET340",
    "The open-source drivers of mbmd, Tinkerforge and Victron",
  ],
  unconfirmed: [
    QUADRANT_UNCONFIRMED,
    "Reads of 20 words are known to be safe. The meter may take longer ones.",
    "7FFFh in a 16-bit value and FFFFh in the frequency are taken to mean overflow, as on the EM26-96.",
    LATENCY_UNCONFIRMED,
    WIRING_UNCONFIRMED,
  ],
  modbus: { maxWords: 20, acrossGaps: { 3: true, 4: true }, oneTable: true },
  identity: { register: identityCode.registers[0], codes: [EM340, ET340] },
  values: [
    ...voltsAmperesAndPowers,
    ...directedPowerFactors([...PHASES, ""], 0x002e, thousandths),
    value("phaseSequence", 0x0032, sequence),
    value("frequency", 0x0033, hertz),
    value("activeEnergyImport", 0x0034, tenths),
    value("reactiveEnergyImport", 0x0036, tenths),
    ...run("activeEnergyImport", PHASES, 0x0040, tenths),
    value("activeEnergyExport", 0x004e, tenths),
    value("reactiveEnergyExport", 0x0050, tenths),
    ...onlyOn((code) => code === ET340, phaseExports),
    identityCode,
  ],
};
