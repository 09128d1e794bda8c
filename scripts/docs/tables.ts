import { describeModel } from "../../src/catalogue/describe";
import type { Model, N2Table } from "../../src/catalogue/types";
import { MEASUREMENT_GROUPS, VOCABULARY } from "../../src/catalogue/vocabulary";
import { code, table } from "./markdown";

export function capabilityTable(models: readonly Model[]): string {
  const rows = models.map((model) => {
    const { values, resets, protocols } = describeModel(model);
    const measured = values.filter(({ group }) => MEASUREMENT_GROUPS.some((each) => each === group));
    return [
      `[${model.vendor} ${model.name}](docs/models/${model.id}.md)`,
      code(model.id),
      measured.length,
      MEASUREMENT_GROUPS.filter((group) => measured.some((value) => value.group === group)).join(", "),
      values.filter(({ writable }) => writable).length || "–",
      resets.length || "–",
      protocols.includes("n2") ? "yes" : "–",
    ];
  });
  return table(["Meter", "Model", "Values", "Groups", "Settings", "Resets", "N2"], rows);
}

function pointTable({ points, counters, resetPoint, resets }: N2Table): string {
  const unitOf = (key: string): string => VOCABULARY.get(key)?.unit ?? "";
  const codes = Object.entries(resets).map(([target, number]) => `${number}: ${code(target)}`);
  const rows: [point: number, ...cells: string[]][] = [
    ...points.map(({ point, name, key, factor }): [number, ...string[]] => [
      point,
      name,
      code(key),
      unitOf(key),
      `× ${factor}`,
    ]),
    ...counters.flatMap(({ low, high, name, key }): [number, ...string[]][] => [
      [low, `LO_${name}`, code(key), unitOf(key), "low part"],
      [high, `HI_${name}`, code(key), unitOf(key), "high part"],
    ]),
    [resetPoint, "RESET", "", "", codes.join(", ")],
  ];
  return table(
    ["ADF point", "Name", "Key", "Unit", "Conversion"],
    rows.sort(([a], [b]) => a - b),
  );
}

/** One table for each set of models that share their points. */
export function pointTables(models: readonly Model[]): string {
  const tables = new Set(models.flatMap(({ n2 }) => n2 ?? []));
  return [...tables]
    .map((points) => {
      const names = models.filter(({ n2 }) => n2 === points).map(({ vendor, name }) => `${vendor} ${name}`);
      return `### ${names.join(" and ")}\n\n${pointTable(points)}`;
    })
    .join("\n\n");
}
