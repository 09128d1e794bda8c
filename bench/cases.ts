export interface LineCase {
  readonly name: string;
  readonly title: string;
  /** For `meter-simulator`. */
  readonly flags: string;
  /** Right readings as a share of the limit, or more of them than either set-up of the peer gets. */
  readonly target?: number | "ahead";
  readonly mayLoseReadings?: boolean;
}

const FOUR_CI3 = "--meter 1-4:integra-ci3";

export const LINE_CASES: readonly LineCase[] = [
  { name: "clean", title: "Four Ci3, clean", flags: FOUR_CI3, target: 0.97 },
  { name: "em26", title: "Four EM26-96, clean", flags: "--meter 1-4:em26-96", target: 0.97 },
  { name: "legrand", title: "Four Legrand, clean", flags: "--meter 1-4:legrand-04686", target: 0.97 },
  { name: "fast", title: "Four Ci3 at 38400 baud", flags: `${FOUR_CI3} --baud 38400`, target: 0.95 },
  { name: "dead", title: "One of four dead", flags: `${FOUR_CI3} --fault 3:dead`, target: 0.93 },
  { name: "echo", title: "Echoing adapter", flags: `${FOUR_CI3} --fault echo`, target: 0.95 },
  {
    name: "stray",
    title: "Stray bytes around replies",
    flags: `${FOUR_CI3} --fault strayBefore=50% --fault strayAfter=50%`,
    target: 0.95,
  },
  {
    name: "damaged",
    title: "5% of replies damaged",
    // Periods that share no factor with a round's length, so that every request takes its turn.
    flags: `${FOUR_CI3} --fault badCrc=1/39 --fault cut=1/41`,
    target: 0.88,
  },
  {
    name: "late",
    title: "Every 15th reply 1.2 s late",
    flags: `${FOUR_CI3} --fault late=1/15 --fault lateMs=1200`,
    target: "ahead",
    mayLoseReadings: true,
  },
  {
    name: "late-em26",
    title: "Four EM26-96, every 15th reply 0.15 s late",
    flags: "--meter 1-4:em26-96 --fault late=1/15 --fault lateMs=150",
    mayLoseReadings: true,
  },
  { name: "n2", title: "One Ci3 over N2", flags: "--protocol n2 --meter 1:integra-ci3", target: 0.95 },
];

export const FULL_LINE_FLAGS = "--meter 1-31:integra-ci3";
