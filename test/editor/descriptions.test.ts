import assert from "node:assert/strict";
import { isAllowed, valuesOf } from "../../src/editor/pure/descriptions";

describe("the settings that a dialog offers", () => {
  it("allows what any of several models allows", () => {
    const models = [
      {
        values: [
          { key: "period", allowed: { choices: [5, 60] } },
          { key: "baudRate", allowed: { choices: [2400] } },
        ],
      },
      {
        values: [
          { key: "period", allowed: { min: 1, max: 30, step: 1 } },
          { key: "baudRate", allowed: { choices: [9600] } },
        ],
      },
    ];
    assert.deepEqual(
      valuesOf(models, () => true),
      [
        { key: "period", allowed: { min: 1, max: 60, step: 1 } },
        { key: "baudRate", allowed: { choices: [2400, 9600] } },
      ],
    );
  });

  it("judges numbers and choices that are held as text", () => {
    const ratio = { min: 1, max: 6000, step: 0.1 };
    for (const good of [20.3, "20.3", "${RATIO}"]) assert.equal(isAllowed(good, ratio), true);
    for (const bad of [20.35, 0, "many", true, null]) assert.equal(isAllowed(bad, ratio), false);
    assert.equal(isAllowed("15", { choices: [5, 15] }), true);
    assert.equal(isAllowed(16, { choices: [5, 15] }), false);
  });
});
