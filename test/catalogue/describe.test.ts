import assert from "node:assert/strict";
import { describeModel } from "../../src/catalogue/describe";
import { em2696, integraCi1, integraCi3, MODELS } from "../../src/catalogue/models";

const entry = (description, key) => description.values.find((value) => value.key === key);

describe("describeModel", () => {
  it("gives labels, units, groups and ranges", () => {
    const description = describeModel(integraCi3);
    assert.deepEqual(description.protocols, ["modbus", "n2"]);
    assert.deepEqual(entry(description, "activeEnergyImport"), {
      key: "activeEnergyImport",
      label: "Active energy imported",
      unit: "kWh",
      group: "energy",
      counter: true,
      readable: true,
      writable: false,
    });
    const { allowed, writable, protected: isProtected } = entry(description, "systemCurrent");
    assert.deepEqual([allowed, writable, isProtected], [{ min: 1, max: 9999, step: 1 }, true, true]);
  });

  it("marks a secret as unreadable", () => {
    const { readable, secret } = entry(describeModel(em2696), "password");
    assert.deepEqual([readable, secret], [false, true]);
  });

  it("marks an output as readable, though its command cannot be read back", () => {
    const { readable, writable } = entry(describeModel(em2696), "digitalOutput1");
    assert.deepEqual([readable, writable], [true, true]);
  });

  it("holds only what N2 reaches, over N2", () => {
    const ci1 = describeModel(integraCi1, "n2");
    const energies = ["activeEnergyImport", "activeEnergyExport", "reactiveEnergyImport", "reactiveEnergyExport"];
    assert.deepEqual(
      ci1.values.map(({ key }) => key),
      energies,
    );
    assert.deepEqual(ci1.resets, [{ target: "energy", label: "Energy totals", needsConfirm: true, affects: energies }]);

    const ci3 = describeModel(integraCi3, "n2");
    assert.equal(ci3.values.length, 65);
    assert.ok(ci3.resets.every(({ affects }) => affects.every((key) => entry(ci3, key))));

    const { values, resets, broadcast } = describeModel(em2696, "n2");
    assert.deepEqual([values, resets, broadcast], [[], [], false]);
  });

  it("is plain data, which a flow may change without harm to the catalogue", () => {
    for (const model of MODELS.values()) {
      assert.deepEqual(JSON.parse(JSON.stringify(describeModel(model))), describeModel(model));
    }
    entry(describeModel(integraCi3), "pulseWidth").allowed.choices.push(5);
    assert.deepEqual(entry(describeModel(integraCi3), "pulseWidth").allowed, { choices: [60, 100, 200] });
  });
});
