import type { Model } from "../types";
import { em2696 } from "./em26-96";
import { frakoEma1496 } from "./frako-ema1496";
import { integraCi1 } from "./integra-ci1";
import { integraCi3 } from "./integra-ci3";
import { legrand04686 } from "./legrand-04686";

export { em2696, frakoEma1496, integraCi1, integraCi3, legrand04686 };

export const MODELS: ReadonlyMap<string, Model> = new Map(
  [integraCi3, integraCi1, frakoEma1496, em2696, legrand04686].map((model) => [model.id, model]),
);
