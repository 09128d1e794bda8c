import { isGap, readRaw } from "../catalogue/codec";
import type { Block, Model, Raw } from "../catalogue/types";
import { decodeAll, definitionsOf, withDependencies } from "./read/decode";
import type { Words } from "./read/fetcher";

/** `untestable`: the model has no such mark. */
export type Verdict = "fits" | "differs" | "refused" | "untestable";

const MAINS_HZ = { min: 40, max: 70 };

/** What a device's answers say about its model. Each register is asked for once. */
export class Evidence {
  private readonly answers = new Map<string, number[] | undefined>();

  /** `read` gives nothing for a block that the device refuses or ignores. */
  constructor(private readonly read: (block: Block) => Promise<number[] | undefined>) {}

  async words({ fn, address, words }: Block): Promise<number[] | undefined> {
    const id = `${fn}:${address}:${words}`;
    if (!this.answers.has(id)) this.answers.set(id, await this.read({ fn, address, words }));
    return this.answers.get(id);
  }

  /** What stands in this model's identity register. */
  async code({ identity }: Model): Promise<Raw | undefined> {
    const words = identity && (await this.words(identity.register));
    return words && readRaw(identity.register, words);
  }

  async byCode(model: Model): Promise<Verdict> {
    if (!model.identity) return "untestable";
    const code = await this.code(model);
    if (code === undefined) return "refused";
    const matches = (own: number | string): boolean =>
      typeof own === "string" ? String(code).startsWith(own) : own === code;
    return model.identity.codes.some(matches) ? "fits" : "differs";
  }

  async modelsByCode(models: readonly Model[]): Promise<Model[]> {
    const named: Model[] = [];
    for (const model of models) if ((await this.byCode(model)) === "fits") named.push(model);
    return named;
  }

  /** Whether a mains frequency stands where this model keeps it, in either register order. */
  async measuresMains(model: Model): Promise<boolean> {
    const register = definitionsOf(model).get("frequency")?.registers[0];
    const words = register && (await this.words(register));
    if (!words) return false;
    const readings = [false, true].map((reversed) => Number(readRaw(register, words, reversed)));
    return readings.some((hertz) => hertz >= MAINS_HZ.min && hertz <= MAINS_HZ.max);
  }

  /** By the registers in which every meter of the model holds a valid value. */
  async byVitalValues(model: Model): Promise<Verdict> {
    const vital = withDependencies(
      model,
      model.values.filter((definition) => definition.vital),
      "scaledBy",
    );
    const words: Words = new Map();
    for (const [index, definition] of vital.entries()) {
      const own: number[][] = [];
      for (const register of definition.registers) {
        const answer = await this.words(register);
        if (!answer) return "refused";
        own.push(answer);
      }
      words.set(definition, own);
      if (isGap(decodeAll(vital.slice(0, index + 1), words, new Map(), {}).get(definition.key))) return "differs";
    }
    return vital.length > 0 ? "fits" : "untestable";
  }
}
