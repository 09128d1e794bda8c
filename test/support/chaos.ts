import { MODELS } from "../../src/catalogue/models";
import { MeterError } from "../../src/errors";
import { Random } from "../../src/simulator/random";
import { rig } from "./rig";

const MODBUS_METERS = [
  "integra-ci3",
  "em26-96",
  "legrand-04686",
  "integra-ci1",
  "frako-ema1496",
  "sdm630",
  "em24",
  "abb-b23",
];
const N2_METERS = ["integra-ci3", "frako-ema1496", "integra-ci1"];

export const CHAOS_LINES = [
  { transport: "serial", protocol: "modbus" },
  { transport: "rtu-tcp", protocol: "modbus" },
  { transport: "tcp", protocol: "modbus" },
  { transport: "serial", protocol: "n2" },
];

const FAULTS = [
  ...["lose", "drop", "strayBefore", "strayAfter", "cut", "badCrc", "pieces", "late", "busy"],
  ...["foreignAddress", "foreignFunction", "foreignLength", "gatewayPath", "gatewayTarget", "badTcpLength"],
  ...["staleTransaction", "overflow", "notANumber", "repeat"],
];
const RARE_FAULTS = ["powerCut", "disconnect", "halfOpen", "carry"];
/** In each round of this many spells a twin comes and goes, so does a second master, and so does a meter of another model. */
const SPELLS = {
  round: 40,
  twinComes: 3,
  twinGoes: 14,
  masterComes: 9,
  masterGoes: 24,
  impostorComes: 27,
  impostorGoes: 33,
  powerCutEvery: 17,
};
/** For each model, one that gives believable numbers through its map. */
const IMPOSTORS = {
  modbus: { em24: "em340", "em26-96": "em340", "integra-ci1": "integra-ci3", "integra-ci3": "sdm630" },
  n2: { "integra-ci1": "integra-ci3", "integra-ci3": "integra-ci1" },
};
/** How long a fitter takes at the least. */
const EXCHANGE_MS = 50_000;
/** Longer than any late reply takes. */
const CALM_MS = 20_000;
const CLIENTS = 6;

/**
 * Mixes every line fault over mixed buses on a fake clock, with reads, pings and cancellations under way all the time.
 * A value is wrong unless the listed meter put it on the wire as its true one for that key, after the read was asked for.
 * What no master could tell from the truth is left out, and measured in `line-escapes.ts` and `value-escapes.ts`.
 */
export async function runChaos({ seed, transactions, lines = CHAOS_LINES, onProgress = undefined }) {
  const total = {
    transactions: 0,
    jobs: 0,
    ended: 0,
    readings: 0,
    values: 0,
    wrong: [],
    unexpected: [],
    codes: {},
    leftOver: 0,
    named: { doubled: 0, secondMaster: 0 },
    gaps: {},
    events: {},
  };
  for (const [index, bus] of lines.entries()) {
    await runLine(bus, seed + index, Math.round(((index + 1) * transactions) / lines.length), total, onProgress);
  }
  return total;
}

async function runLine(bus, seed, until, total, onProgress) {
  const random = new Random(seed);
  const pick = (list) => list[random.integer(0, list.length - 1)];
  const { clock, sim, line } = rig(bus.protocol === "n2" ? N2_METERS : MODBUS_METERS, {
    bus,
    simulator: { seed, record: false, frozen: false },
  });
  /** When each client began its present job. No older value can be right. */
  const begunAt = Array(CLIENTS).fill(0);
  const held = new Map(sim.meters.map((meter) => [meter.address, recordValues(meter, clock, begunAt)]));
  const before = total.transactions;
  const finished = () => (total.transactions = before + sim.counts.requests) >= until;

  async function job() {
    const meter = pick(line.meters);
    if (random.fraction() < 0.05) return meter.ping();
    const keys = meter.select(["measurements"]).definitions.map(({ key }) => key);
    // Single values are the hard case: all their replies have the same length.
    const names = random.fraction() < 0.1 ? [] : Array.from({ length: random.integer(1, 3) }, () => pick(keys));
    const signal = { aborted: false };
    if (random.fraction() < 0.03) clock.after(random.integer(0, 500), () => (signal.aborted = true));
    const askedAt = clock.now();
    const { payload, missing, events = [] } = await meter.read(names, signal);
    total.readings++;
    for (const reason of Object.values(missing)) total.gaps[reason] = (total.gaps[reason] ?? 0) + 1;
    for (const { kind } of events) total.events[kind] = (total.events[kind] ?? 0) + 1;
    for (const [key, value] of Object.entries(payload)) {
      total.values++;
      const truths = held.get(meter.info.address).get(key) ?? [];
      if (!truths.some((truth) => truth.time >= askedAt && truth.value === value) && total.wrong.length < 100) {
        total.wrong.push({ ...bus, ...meter.info, key, value, truths: truths.slice(-3), askedAt });
      }
    }
  }

  async function client(_, index) {
    while (!finished()) {
      begunAt[index] = clock.now();
      total.jobs++;
      await job().catch((error) => {
        if (error instanceof MeterError) total.codes[error.code] = (total.codes[error.code] ?? 0) + 1;
        else total.unexpected.push(error);
        return new Promise((resolve) => clock.after(200, resolve));
      });
      total.ended++;
    }
  }

  function calmDown() {
    sim.faults = { echo: sim.faults.echo };
    for (const meter of sim.meters) meter.faults = {};
    sim.plugIn();
  }

  /** A counter's first value has nothing to be held against, so it is read on a calm line. */
  async function getAcquainted(meter) {
    const read = () =>
      meter.read(["energy"]).then(
        ({ missing }) => Object.keys(missing).length === 0,
        () => false,
      );
    for (let tries = 0; tries < 20 && !(await clock.run(read())); tries++) await clock.advance(CALM_MS);
  }

  /** All that an impostor gives is wrong, and so is all that its forerunner gave once it has gone. */
  async function exchange(meter, model) {
    const { address } = meter.info;
    sim.meter(address).faults.dead = true;
    await clock.advance(EXCHANGE_MS);
    const fitted = sim.replace(address, model);
    held.set(address, model === meter.model ? recordValues(fitted, clock, begunAt) : new Map());
  }

  /** On a calm line: a twin that answers while the listed meter's reply is lost is that meter, for all one can tell. */
  async function bringTwin({ station }) {
    const { address } = station;
    calmDown();
    await clock.advance(CALM_MS);
    sim.addTwin({ address, latencyMs: sim.meter(address).latencyMs + random.integer(10, 35) });
    while (!station.doubled && !finished()) await clock.advance(1000);
    if (station.doubled) total.named.doubled++;
    return address;
  }

  for (const meter of line.meters) await getAcquainted(meter);
  const clients = Promise.all(Array.from({ length: CLIENTS }, client));
  // Behind a gateway, a twin or a second master cannot always be seen.
  const isShared = bus.transport !== "tcp";
  const impostors = IMPOSTORS[bus.protocol];
  let doubled;
  let exchanged;
  for (let spell = 0; !finished(); spell++) {
    const phase = spell % SPELLS.round;
    if (phase === SPELLS.impostorComes) {
      exchanged = pick(line.meters.filter(({ model }) => model.id in impostors));
      await exchange(exchanged, MODELS.get(impostors[exchanged.model.id]));
    }
    if (phase === SPELLS.impostorGoes) {
      calmDown();
      await exchange(exchanged, exchanged.model);
      await getAcquainted(exchanged);
    }
    if (isShared && phase === SPELLS.twinComes) doubled = await bringTwin(pick(line.meters));
    if (finished()) break;
    if (isShared && phase === SPELLS.twinGoes) {
      sim.removeTwins(doubled);
      doubled = undefined;
    }
    changeWeather(sim, random, pick, bus, doubled);
    if (isShared && phase >= SPELLS.masterComes && phase < SPELLS.masterGoes)
      Object.assign(sim.faults, { secondMaster: random.fraction() < 0.7, bargesIn: random.fraction() < 0.3 });
    // Seldom for each meter, since a zero that three readings in a row meet is believed.
    if (spell % SPELLS.powerCutEvery === 1)
      sim
        .meter((((spell - 1) / SPELLS.powerCutEvery) % line.meters.length) + 1)
        .powerCycle({ zeroMs: random.integer(1000, 30_000) });
    if (line.bus.secondMaster) total.named.secondMaster++;
    await clock.advance(random.integer(3000, 20_000));
    await onProgress?.(total.transactions);
  }
  await clock.run(clients);
  await clock.run(line.close());
  await clock.advance(1000);
  total.leftOver += clock.timers.length + line.stats().queue;
}

function recordValues(meter, clock, begunAt) {
  const byKey = new Map();
  const latest = new Map();
  meter.onRead = (key, value, isTrue) => {
    if (isTrue) latest.set(key, value);
    // A counter that stands at 0 is right to read 0 after a power cut.
    else if (value !== 0 || latest.get(key) !== 0) return;
    const oldest = Math.min(...begunAt);
    const truths = (byKey.get(key) ?? []).filter(({ time }) => time >= oldest);
    byKey.set(key, [...truths, { value, time: clock.now() }]);
  };
  return byKey;
}

/** Spells of different faults, so that the bus is also seen recovering from each. */
function changeWeather(sim, random, pick, { transport }, doubledAddress) {
  const faults = {
    echo: sim.faults.echo !== random.fraction() < 0.2,
    repeatMs: pick([20, [0, 100], [0, 400]]),
    lateMs: pick([
      [60, 400],
      [100, 1500],
      [500, 8000],
    ]),
  };
  for (const fault of FAULTS) if (random.fraction() < 0.5) faults[fault] = pick([0.005, 0.02, 0.05]);
  for (const fault of RARE_FAULTS) if (random.fraction() < 0.3) faults[fault] = 0.004;
  // Never twice in a row, which is a count that stays high.
  if (random.fraction() < 0.5) faults.spike = { every: pick([23, 53, 199]) };
  if (transport === "serial") delete faults.halfOpen;
  faults.noise = random.fraction() < 0.02;
  faults.gatewayTimeoutMs = pick([undefined, 150]);
  if (transport === "tcp" && random.fraction() < 0.2) {
    const gatewayTimeoutMs = pick([400, 1200, 2500]);
    Object.assign(faults, { gatewayQueues: true, gatewayTimeoutMs, gatewaySilent: random.fraction() < 0.5 });
  }
  sim.faults = faults;
  for (const meter of sim.meters) {
    meter.faults.dead = random.fraction() < 0.08 && meter.address !== doubledAddress;
    meter.faults.allOnes = random.fraction() < 0.02 && meter.address !== doubledAddress;
  }
  if (random.fraction() < 0.04) sim.unplug();
  else sim.plugIn();
}
