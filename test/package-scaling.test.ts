import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { MODELS } from "../src";
import { estimatePoll } from "../src/meter/read/estimate";

const COLUMNS = [["activeEnergyImport"], ["activeEnergyImport", "activePower"], ["measurements"]];

describe("docs/scaling.md", () => {
  it("gives the poll times that the planner works out", () => {
    const page = readFileSync(path.join(__dirname, "..", "docs", "scaling.md"), "utf8");
    const rows = [...page.matchAll(/^\| `(.+)` \| (Modbus|N2) \| (\d+) \| (\d+) \| (\d+) \| (\d+) \|$/gm)];
    assert.ok(rows.length > 0);
    for (const [row, id, protocol, baudRate, ...times] of rows) {
      const line = { baudRate: Number(baudRate), parity: "none", stopBits: 1 } as const;
      const bus = { line, protocol: protocol === "N2" ? "n2" : "modbus" } as const;
      const estimates = COLUMNS.map((names) => Math.round(estimatePoll({ model: MODELS.get(id!)! }, bus, names).ms));
      assert.deepEqual(times.map(Number), estimates, row);
    }
  });
});
