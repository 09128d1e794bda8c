import type { Layout } from "./table";
import type { Row } from "./row";

const COLUMNS = [
  "key",
  "type",
  "address",
  "function",
  "register",
  "word order",
  "scale",
  "unit",
  "label",
  "group",
  "no value",
] as const;

type MapColumn = (typeof COLUMNS)[number];
export type MapRow = Row<MapColumn>;

export const MAP_LAYOUT: Omit<Layout<MapColumn>, "title"> = {
  columns: COLUMNS,
  required: [["key"], ["type"], ["address", "register"]],
  lookalikes: {
    scale: /^(scal(e|ing)|fa[ck]tor$|multipl|divi[sd]|gain$|resolution$)/,
    "word order": /^((word|byte|register)(order|swap)|endian|swap)/,
    unit: /^(unit(s|of|\(|$)|uom$)/,
    "no value": /^(novalue|nan(value)?$|invalid(value)?$)/,
  },
  decimal: "scale",
};
