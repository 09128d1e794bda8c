export { describeModel } from "./catalogue/describe";
export { MODELS } from "./catalogue/models";
export type {
  Allowed,
  Group,
  MeterOptions,
  MissingReason,
  Model,
  ResetTarget,
  Value,
  ValueDefinition,
} from "./catalogue/types";
export { VOCABULARY, type Quantity } from "./catalogue/vocabulary";
export { ERROR_CODES, type ErrorCode } from "./errors";
export type * from "./messages";
