import type { Gap, ReadFunction, Value } from "../../catalogue/types";
import type { MeterFaults } from "../faults";
import { modbusValue } from "../modbus/image";
import { n2Value } from "../n2/points";
import { type MeterSpec, MeterState, type Surroundings } from "./state";

export type SimulatedProtocol = "modbus" | "n2";

/** One meter on a simulated line, as a test or the command line handles it. */
export class SimulatedMeter extends MeterState {
  faults: MeterFaults = {};
  latencyMs: number;
  /** Called with each value as it goes on the wire, in the form that `get` gives. */
  onRead?: (key: string, value: Value) => void;
  /** An N2 device refuses everything until it has been identified. */
  identified = false;
  readonly forcedWords: Readonly<Record<ReadFunction, Map<number, number>>> = { 3: new Map(), 4: new Map() };

  constructor(
    readonly spec: MeterSpec,
    surroundings: Surroundings,
    private readonly protocol: SimulatedProtocol,
  ) {
    super(spec, surroundings);
    this.latencyMs = spec.latencyMs ?? spec.model.latencyMs.typical;
  }

  /** The value as a correct master would report it now: rounded as on the wire. */
  get(key: string): Value | Gap {
    this.tick();
    const definition = this.definition(key);
    if (definition.write?.writeOnly) return this.value(key);
    return this.protocol === "n2" ? n2Value(this, key) : modbusValue(this, definition);
  }

  /** These words are served in place of the meter's own. */
  setWords(fn: ReadFunction, address: number, words: readonly number[]): void {
    const tables = this.model.modbus.oneTable ? Object.values(this.forcedWords) : [this.forcedWords[fn]];
    for (const table of tables) words.forEach((word, offset) => table.set(address + offset, word));
  }

  clearWords(): void {
    for (const table of Object.values(this.forcedWords)) table.clear();
  }

  override powerCycle(options?: { zeroReads?: number }): void {
    super.powerCycle(options);
    this.identified = false;
  }
}
