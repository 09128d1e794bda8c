import assert from "node:assert/strict";
import { findingsOf } from "../../../src/meter/diag/check/findings";

const perPhase = (stem, values, suffixes = ["L1", "L2", "L3"]) =>
  Object.fromEntries(values.map((value, at) => [stem + suffixes[at], value]));
const toNeutral = (...volts) => perPhase("voltage", volts, ["L1N", "L2N", "L3N"]);
const between = (...volts) => perPhase("voltage", volts, ["L1L2", "L2L3", "L3L1"]);
const currents = (...amperes) => perPhase("current", amperes);
const powers = (...pairs) => ({
  ...perPhase(
    "activePower",
    pairs.map(([watts]) => watts),
  ),
  ...perPhase(
    "reactivePower",
    pairs.map(([, vars]) => vars),
  ),
});

/** W and var of 230 V × 10 A, by the angle that the current lags. */
const AT = {
  20: [2161, 787],
  45: [1626, 1626],
  75: [595, 2222],
  140: [-1762, 1478],
  165: [-2222, 595],
  200: [-2161, -787],
  225: [-1626, -1626],
  260: [-399, -2265],
  285: [595, -2222],
  300: [1150, -1992],
};
const at = (...angles) => powers(...angles.map((angle) => AT[angle]));
const HEALTHY = {
  ...toNeutral(230, 230, 230),
  ...between(398, 398, 398),
  ...currents(10, 10, 10),
  ...at(20, 20, 20),
  wiring: "3p4w",
};
const NO_VARS = { reactivePowerL1: undefined, reactivePowerL2: undefined, reactivePowerL3: undefined };
const UNKNOWN_WIRING = { wiring: undefined };
/** 400 V × 10 A × √3 is 6928 VA. */
const THREE_WIRE = { ...between(400, 400, 400), ...currents(10, 10, 10), wiring: "3p3w" };
const ONE_PHASE = {
  ...toNeutral(230, 0, 0),
  ...between(0, 0, 0),
  ...currents(10, 0, 0),
  ...powers(AT[20], [0, 0], [0, 0]),
};

function expectFindings(cases, base) {
  for (const [name, values, expected, text] of cases) {
    it(name, () => {
      const findings = findingsOf({ payload: { ...base, ...values }, missing: {} });
      assert.deepEqual(
        findings.map(({ severity, code }) => `${severity} ${code}`),
        expected,
      );
      if (text) assert.match(findings[0].text, text);
    });
  }
}

describe("findings", () => {
  describe("of current transformers", () => {
    expectFindings(
      [
        ["none on a healthy load", {}, []],
        ["none on a motor that idles", at(75, 75, 75), []],
        ["none on a capacitive load", at(300, 300, 300), []],
        ["none on uneven power factors", at(20, 75, 45), []],
        ["no error on mixed inductive and capacitive loads", at(75, 300, 20), ["warning ct-wrong-phase"]],
        ["no error on export", at(200, 200, 200), ["warning exporting"], /L1 -2161 W at -160°.*generator/],
        ["no error when idle", { ...currents(0, 0.02, 0), ...powers([0, 0], [-4, 1], [0, 0]) }, ["info no-load"]],
        [
          "none for a trickle backwards beside a large load",
          { ...currents(400, 400, 2), ...powers([9e4, 0], [9e4, 0], [-400, 0]) },
          [],
        ],
        ["one reversed", at(20, 200, 20), ["error ct-reversed"], /of L2 seems.*L2 -2161 W.*Turn/],
        ["two reversed", at(225, 45, 225), ["error ct-reversed"], /of L1 and L3 seems/],
        [
          "one reversed, without reactive power",
          { ...at(45, 45, 225), ...NO_VARS },
          ["error ct-reversed"],
          /of L3 seems/,
        ],
        [
          "L2 and L3 exchanged",
          at(20, 140, 260),
          ["error ct-wrong-phase"],
          /of L2 and L3 seems.*L2 -1762 W at 140°.*Make sure/,
        ],
        ["L1 and L2 exchanged at 45°", at(165, 285, 45), ["error ct-wrong-phase"], /of L1 and L2 seems/],
        [
          "exchanged, without reactive power",
          { ...at(140, 20, 260), ...NO_VARS },
          ["error ct-wrong-phase"],
          /of L1 and L3 seems/,
        ],
        ["all one phase along", at(260, 260, 260), ["warning ct-wrong-phase"]],
        ["all one phase back", at(140, 140, 140), ["warning ct-wrong-phase", "warning exporting"]],
        [
          "one that gives nothing",
          { ...currents(10, 0, 10), ...powers(AT[20], [0, 0], AT[20]) },
          ["warning no-current"],
          /in L2: L1 10 A, L2 0 A/,
        ],
        [
          "a wrong phase among two with a load",
          { ...currents(10, 10, 0), ...powers(AT[20], AT[140], [0, 0]) },
          ["error ct-wrong-phase", "warning no-current"],
        ],
      ],
      HEALTHY,
    );
  });

  describe("of three wires, from the totals", () => {
    expectFindings(
      [
        ["none at 20°", { activePower: 6510, reactivePower: 2370 }, []],
        ["none at 75°", { activePower: 1793, reactivePower: 6692 }, []],
        ["none without reactive power", { activePower: 1793 }, []],
        [
          "none where the unused values read zero",
          {
            activePower: 6510,
            reactivePower: 2370,
            ...toNeutral(0, 0, 0),
            ...powers([0, 0], [0, 0], [0, 0]),
            ...UNKNOWN_WIRING,
          },
          [],
        ],
        ["export", { activePower: -6510, reactivePower: -2370 }, ["warning exporting"]],
        [
          "one of three reversed",
          { activePower: 2170, reactivePower: 790 },
          ["error ct-reversed"],
          /2170 W and 790 var.*6928 VA/,
        ],
        // 400 × 10 × (cos 10° − cos 50°), and the same with sines.
        ["one of two reversed", { activePower: 1368, reactivePower: -3759 }, ["error ct-reversed"]],
        ["two exchanged", { activePower: 40, reactivePower: -25 }, ["error ct-wrong-phase"]],
        [
          "a lost phase",
          { ...between(400, 210, 190), activePower: 3000 },
          ["error phase-missing"],
          /of L3 is missing: L1-L2 400 V/,
        ],
      ],
      THREE_WIRE,
    );
  });

  describe("of voltages", () => {
    expectFindings(
      [
        ["none for some unbalance", { ...toNeutral(218, 240, 231), ...between(397, 408, 389) }, []],
        [
          "a lost phase",
          { ...toNeutral(230, 0, 230), ...between(230, 230, 398) },
          ["error phase-missing"],
          /of L2 is missing: L1 230 V, L2 0 V.*fuses/,
        ],
        [
          "a lost phase that is fed back",
          { ...toNeutral(230, 230, 115), ...between(398, 200, 200) },
          ["error phase-missing"],
          /of L3/,
        ],
        ["none at all", { ...toNeutral(0, 0, 0), ...between(0, 0, 0) }, ["error no-voltage"]],
        ["one phase on two terminals", between(0, 398, 398), ["error wiring-mismatch"], /L1-L2 0 V/],
        ["the neutral terminal on a phase", toNeutral(398, 0, 398), ["error wiring-mismatch"], /neutral/],
        ["four wires set, three connected", toNeutral(0, 0, 0), ["error wiring-mismatch"], /set wiring to 3p3w/],
        ["three phases set, one connected", ONE_PHASE, ["error phase-missing", "error wiring-mismatch"]],
        ["one phase set, three connected", { wiring: "1p2w" }, ["error wiring-mismatch"], /1p2w.*L2 and L3/],
        ["none for one phase set and connected", { ...ONE_PHASE, wiring: "1p2w", phaseSequence: "L1-L3-L2" }, []],
        [
          "one phase set, across two",
          { ...ONE_PHASE, voltageL1N: 400, wiring: "1p2w" },
          ["warning wiring-mismatch"],
          /400 V/,
        ],
        [
          "no error for one phase where the wiring cannot be read",
          { ...ONE_PHASE, ...UNKNOWN_WIRING },
          ["warning phase-missing"],
        ],
        [
          "but an error if the others carry current",
          { ...ONE_PHASE, ...UNKNOWN_WIRING, currentL2: 10 },
          ["error phase-missing"],
        ],
        [
          "none for a split phase",
          { ...toNeutral(120, 120, 0), ...between(240, 0, 0), currentL3: 0, ...UNKNOWN_WIRING },
          [],
        ],
        ["the wrong sequence", { phaseSequence: "L1-L3-L2" }, ["error phase-sequence"], /L1-L3-L2.*Exchange/],
      ],
      HEALTHY,
    );
  });

  describe("of ratios", () => {
    expectFindings(
      [
        ["none when set, or with no voltage transformer", { ctRatio: 40, vtRatio: 1, systemCurrent: 200 }, []],
        ["ctRatio at 1", { ctRatio: 1 }, ["warning ct-ratio"], /ctRatio is 1.*Set it/],
        ["systemCurrent at 5 A", { systemCurrent: 5 }, ["warning ct-ratio"], /5 A/],
        [
          "vtRatio at 1 on 110 V",
          { vtRatio: 1, ...toNeutral(63.5, 63.5, 63.5), ...between(110, 110, 110) },
          ["warning vt-ratio"],
          /110 V/,
        ],
      ],
      HEALTHY,
    );
  });

  it("names an overflow, and takes it for no missing phase", () => {
    const findings = findingsOf({
      payload: { ...HEALTHY, voltageL2N: undefined },
      missing: { voltageL2N: "overflow" },
    });
    assert.deepEqual(
      findings.map(({ code }) => code),
      ["overflow"],
    );
    assert.match(findings[0].text, /voltageL2N/);
  });
});
