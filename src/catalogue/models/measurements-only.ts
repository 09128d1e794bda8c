import type { Model } from "../types";

/** For a model that is only read, and whose sources give no timing. */
export const measurementsOnly: Pick<Model, "latencyMs" | "restMs" | "maxAddress" | "resets"> = {
  latencyMs: { typical: 40, max: 500 },
  restMs: 0,
  maxAddress: 247,
  resets: [],
};

export const LATENCY_UNCONFIRMED = "The time that it takes to answer is unknown, so a generous one is allowed.";
export const WIRING_UNCONFIRMED =
  "The wiring system is not read. If the meter sends zero for a value that its wiring lacks, that zero is passed on.";
