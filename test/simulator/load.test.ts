import assert from "node:assert/strict";
import { connect } from "./support";

function assertNear(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

describe("the simulated load", () => {
  it("works everything out from voltage, current and angle", async () => {
    const { meter } = await connect(["integra-ci3"]);
    meter.setLoad({ voltage: 230, current: 10, angle: [60, 60, 60] });
    const expected = {
      activePowerL2: 1150,
      reactivePowerL2: 1991.9,
      apparentPowerL2: 2300,
      activePower: 3450,
      powerFactor: 0.5,
      phaseAngle: 60,
      voltageL1L2: 398.4,
      currentN: 0,
      currentSum: 30,
      activePowerDemand: 3450,
    };
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, meter.get(key)])), expected);
  });

  it("signs the power factor by the quadrant", async () => {
    const { meter } = await connect(["em26-96"]);
    const factors = [60, 120, 240, -60].map((angle) => (meter.setLoad({ angle }), meter.get("powerFactorL1")));
    assert.deepEqual(factors, [0.5, -0.5, 0.5, -0.5]);
  });

  it("counts an hour's energy into the total, the phases and the tariff in force", async () => {
    const { meter, clock } = await connect(["em26-96"], { frozen: false });
    meter.setLoad({ voltage: 200, current: 50, angle: 0 });
    meter.set("tariff", 3);
    const keys = ["Import", "ImportL1", "ImportT1", "ImportT3", "Export"].map((suffix) => `activeEnergy${suffix}`);
    const before = keys.map((key) => meter.get(key));
    await clock.advance(3_600_000);
    assert.deepEqual(
      keys.map((key, index) => Math.round(meter.get(key) - before[index])),
      [30, 10, 0, 30, 0],
    );
    const tariffs = [1, 2, 3, 4].reduce((sum, tariff) => sum + meter.get(`activeEnergyImportT${tariff}`), 0);
    assertNear(tariffs, meter.get("activeEnergyImport"), 0.3);
  });

  it("moves, differs by address, and never lowers a counter or a peak", async () => {
    const { line, meter, clock } = await connect(["integra-ci3", "integra-ci3"], { frozen: false });
    const seen = { activePower: [], activeEnergyImport: [], activePowerDemandMax: [] };
    for (let step = 0; step < 100; step++) {
      await clock.advance(7000);
      for (const key in seen) seen[key].push(meter.get(key));
      assertNear(meter.get("voltageL1N"), 230, 5);
      assert.notEqual(meter.get("activeEnergyImport"), line.meter(2).get("activeEnergyImport"));
    }
    assert.ok(new Set(seen.activePower).size > 90);
    assert.equal(new Set(seen.activeEnergyImport).size, 100);
    for (const rising of [seen.activeEnergyImport, seen.activePowerDemandMax]) {
      assert.deepEqual(
        rising,
        rising.toSorted((a, b) => a - b),
      );
    }
  });

  it("can be idle or export", async () => {
    const { meter } = await connect(["integra-ci3"]);
    meter.setLoad("idle");
    assert.equal(meter.get("apparentPower"), 0);
    meter.setLoad("exporting");
    assert.ok(["L1", "L2", "L3"].every((phase) => meter.get(`activePower${phase}`) < -1000));
  });

  it("holds a pinned counter, and goes on from there once it is released", async () => {
    const { meter, clock } = await connect(["em26-96"], { frozen: false });
    meter.set("operatingHours", 5);
    await clock.advance(3_600_000);
    assert.equal(meter.get("operatingHours"), 5);
    meter.release("operatingHours");
    await clock.advance(3_600_000);
    assert.equal(meter.get("operatingHours"), 6);
  });
});
