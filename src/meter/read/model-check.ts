import type { Bus } from "../../bus/bus";
import type { Job } from "../../bus/job";
import { Ignored } from "../../bus/line";
import type { Station } from "../../bus/station";
import { isGap } from "../../catalogue/codec";
import { MODELS } from "../../catalogue/models";
import type { Block, Model, ValueDefinition } from "../../catalogue/types";
import { MeterError, Refusal } from "../../errors";
import { BUSY } from "../../protocol/modbus/exceptions";
import { quote } from "../../text";
import { Evidence } from "../evidence";
import { definitionsOf, type Results } from "./decode";
import { SILENCES } from "./limits";

/** Makes sure, on first contact and after each outage, that the meter is the model that the user chose. */
export class ModelCheck {
  private checkedAtOutage = -1;
  private warned = false;

  constructor(
    private readonly bus: Bus,
    private readonly station: Station,
    private readonly model: Model,
    private readonly warn: (text: string) => void,
  ) {}

  async ensure(job: Job): Promise<void> {
    if (this.checkedAtOutage === this.station.outages) return;
    const { model } = this;
    const evidence = this.evidence(job);
    const verdict = model.identity ? await evidence.byCode(model) : await evidence.byVitalValues(model);
    if (verdict === "differs" || verdict === "refused") {
      const code = await evidence.code(model);
      const lookalike = model.identity?.lookalike;
      if (lookalike?.codes.includes(Number(code))) throw wrongModel(this.station, [lookalike.name]);
      await this.assertNoOther(evidence, verdict);
      if (!model.identity && verdict === "differs") throw wrongModel(this.station, []);
      const what = code === undefined ? "gives no sign of its model" : `has the unknown identity code ${quote(code)}`;
      if (!this.warned)
        this.warn(`${this.station.title} ${what}. It is read as ${model.id}: check that this is its model.`);
      this.warned = true;
    } else if (!model.identity && this.checkedAtOutage < 0 && !this.warned) await this.warnOfRelative(evidence);
    this.checkedAtOutage = this.station.outages;
  }

  /** For scales that were just read. */
  async assertVital(job: Job, definitions: readonly ValueDefinition[], results: Results): Promise<void> {
    const isInvalid = ({ key, vital }: ValueDefinition): boolean => {
      const result = results.get(key);
      return vital === true && isGap(result) && result.missing === "not-a-number";
    };
    if (!definitions.some(isInvalid)) return;
    this.checkedAtOutage = -1;
    await this.ensure(job);
  }

  /**
   * Relatives that share their settings may scale energy differently, and only one measures the frequency. No guide
   * says what the other gives in its place, so this can be no more than a warning.
   */
  private async warnOfRelative(evidence: Evidence): Promise<void> {
    const { model } = this;
    const hasFrequency = (each: Model): boolean => definitionsOf(each).has("frequency");
    const sharesVital = ({ values }: Model): boolean =>
      values.some((each) => each.vital && model.values.includes(each));
    const relative = [...MODELS.values()].find(
      (other) => sharesVital(other) && hasFrequency(other) !== hasFrequency(model),
    );
    if (!relative) return;
    // A setting that the relative lacks clears a meter whose voltage is merely switched off.
    for (const { key, vital, registers } of model.values) {
      if (vital && !definitionsOf(relative).has(key) && (await evidence.words(registers[0]))?.some(Boolean)) return;
    }
    if ((await evidence.measuresMains(hasFrequency(model) ? model : relative)) === hasFrequency(model)) return;
    const sign = `It gives ${hasFrequency(model) ? "no" : "a"} mains frequency`;
    this.warn(
      `${this.station.title} is listed as ${model.id}, but may be ${relative.id}: its energies could be far out. ${sign}.`,
    );
    this.warned = true;
  }

  private evidence(job: Job): Evidence {
    return new Evidence((block) => this.readIfGiven(job, block));
  }

  private async readIfGiven(job: Job, block: Block, earlierSilences = 0): Promise<number[] | undefined> {
    try {
      return await this.bus.modbus.read(job, this.station, block);
    } catch (error) {
      // A passing fault must not count as an answer, or the check would be skipped.
      if (error instanceof Refusal && error.exception !== BUSY) return undefined;
      if (!(error instanceof Ignored) || error.late) throw error;
      const silences = earlierSilences + error.silences;
      return silences < SILENCES.new ? this.readIfGiven(job, block, silences) : undefined;
    }
  }

  private async assertNoOther(evidence: Evidence, verdict: "differs" | "refused"): Promise<void> {
    const { model } = this;
    const others = [...MODELS.values()].filter(({ id }) => id !== model.id);
    // Those that share this model's identity register first: they cost no further request.
    const siblings = others.filter(({ identity }) => identity?.register.address === model.identity?.register.address);
    for (const group of [model.identity ? siblings : [], others]) {
      const named = await evidence.modelsByCode(group);
      if (named.length > 0)
        throw wrongModel(
          this.station,
          named.map(({ id }) => id),
        );
    }
    // Within a family that shares its holding registers, only a missing measurement tells one model from another.
    const [first] = model.values;
    if (
      model.modbus.pairs &&
      (model.identity || verdict === "refused") &&
      first &&
      (await evidence.words(first.registers[0]))
    )
      return;
    const fitting: Model[] = [];
    for (const other of others) if ((await evidence.byVitalValues(other)) === "fits") fitting.push(other);
    if (fitting.length > 0)
      throw wrongModel(
        this.station,
        fitting.map(({ id }) => id),
      );
  }
}

export function wrongModel({ title, model }: Station, candidates: readonly string[]): MeterError {
  const found = candidates.length > 0 ? `answers as ${candidates.join(" or ")}` : "does not answer like one";
  const text = `${title} is listed as ${model?.id}, but ${found}. Correct its model or its address on the bus.`;
  return new MeterError("WRONG_MODEL", text);
}
