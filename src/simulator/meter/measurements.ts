import type { Model, Value } from "../../catalogue/types";
import { USUAL_DEMAND_MINUTES } from "./consequences";
import { type Connection, type Load, NAMED_LOADS, phasesOf, round, type Supply, supplyAt } from "./load";
import { DEMANDS, type HourlyRate, hourlyRate, INSTANT, type Metering } from "./quantities";

type Settings = (key: string) => Value | undefined;

const TARIFF_SHARES = [0.55, 0.25, 0.12, 0.08];
const EXPORTING_SHARE = 0.03;
const PARTIAL_SHARE = 0.1;
const PAST_PEAK = 1.45;

/** What one meter measures: its circuit, and the counters and demands that follow from it. */
export class Measurements {
  private load: Load = NAMED_LOADS.normal;
  /** The ratios at which the meter shows the load as it is. */
  private trueRatios: { current: number; voltage: number };
  private supply: Supply;
  private seconds = 0;
  private readonly singlePhase: boolean;
  private readonly rates = new Map<string, HourlyRate>();
  private readonly held = new Map<string, number>();
  private readonly decimals = new Map<string, number>();

  constructor(
    model: Model,
    private readonly site: number,
    private readonly setting: Settings,
  ) {
    const keys = new Set(model.values.map(({ key }) => key));
    this.singlePhase = keys.has("voltageL1N") && keys.has("activePower") && ![...keys].some((key) => /L[23]/.test(key));
    for (const key of keys) {
      const rate = hourlyRate(key);
      if (rate) this.rates.set(key, rate);
    }
    this.trueRatios = this.ratios();
    this.supply = this.supplyUnder(this.load);
    this.inventPast();
  }

  /** Undefined for a key that is no known measurement. */
  value(key: string): Value | undefined {
    const held = this.held.get(key);
    return held === undefined ? INSTANT.get(key)?.(this.supply) : round(held, this.decimals.get(key) ?? 4);
  }

  /** Sets a counter or a demand, which goes on from there. False for any other key. */
  preset(key: string, value: number): boolean {
    if (this.held.has(key)) this.held.set(key, value);
    return this.held.has(key);
  }

  setLoad(load: Load): void {
    this.load = load;
    this.trueRatios = this.ratios();
    this.refresh();
    this.followDemands(1);
  }

  /** After a change of wiring or ratios. */
  refresh(): void {
    this.supply = this.supplyUnder(this.load);
  }

  advanceTo(seconds: number): void {
    const elapsed = seconds - this.seconds;
    if (elapsed <= 0) return;
    this.count(this.supply, elapsed / 3600, Number(this.setting("tariff") ?? 1));
    this.seconds = seconds;
    this.refresh();
    const periodSeconds = 60 * Number(this.setting("demandPeriod") ?? USUAL_DEMAND_MINUTES);
    this.followDemands(1 - Math.exp((-2 * elapsed) / periodSeconds));
  }

  private ratios(): { current: number; voltage: number } {
    return {
      current: Number(this.setting("ctRatio") ?? this.setting("systemCurrent") ?? 1) || 1,
      voltage: Number(this.setting("vtRatio") ?? 1) || 1,
    };
  }

  private supplyUnder(load: Load): Supply {
    const { current, voltage } = this.ratios();
    const connection: Connection = {
      phases: this.singlePhase ? 1 : phasesOf(this.setting("wiring")),
      currentGain: current / this.trueRatios.current,
      voltageGain: voltage / this.trueRatios.voltage,
    };
    return supplyAt(this.seconds, this.site, load, connection);
  }

  private count(supply: Supply, hours: number, tariff: number): void {
    const { current, voltage } = this.ratios();
    const metering: Metering = { tariff, ratio: current * voltage };
    for (const [key, rate] of this.rates)
      this.held.set(key, (this.held.get(key) ?? 0) + rate(supply, metering) * hours);
  }

  /** Moves each demand this share of the way to its present value. */
  private followDemands(share: number, peak = 1): void {
    for (const { key, maxKeys, source } of DEMANDS) {
      const before = this.held.get(key) ?? 0;
      const demand = before + share * (source(this.supply) - before);
      this.held.set(key, demand);
      for (const maxKey of maxKeys) this.held.set(maxKey, Math.max(this.held.get(maxKey) ?? 0, demand * peak));
    }
  }

  /** Some weeks of service, so that tariffs and phases add up to their totals from the start. */
  private inventPast(): void {
    const hours = 900 + ((this.site * 137) % 700);
    TARIFF_SHARES.forEach((share, index) => this.count(this.supply, hours * share, index + 1));
    this.count(this.supplyUnder(NAMED_LOADS.exporting), hours * EXPORTING_SHARE, 1);
    for (const [key, count] of this.held) if (key.endsWith("Partial")) this.held.set(key, count * PARTIAL_SHARE);
    for (const { key, maxKeys, decimals } of DEMANDS)
      for (const each of [key, ...maxKeys]) this.decimals.set(each, decimals);
    this.followDemands(1, PAST_PEAK);
  }
}
