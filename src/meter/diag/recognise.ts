import { MODELS } from "../../catalogue/models";
import type { Block, Model, N2Table, Register } from "../../catalogue/types";
import { Evidence } from "../evidence";
import type { Stranger } from "./stranger";

const BUILT_IN = [...MODELS.values()];
/** These give their type value to any one-word read, so that it can pass for another family's identity code. */
const PAIRED = BUILT_IN.filter(({ modbus }) => modbus.pairs);
const UNPAIRED = BUILT_IN.filter(({ modbus }) => !modbus.pairs);

/** Every built-in model that would answer as this device does, the likeliest first. */
export async function recognise(device: Stranger): Promise<Model[]> {
  const models =
    device.bus.options.protocol === "n2" ? await byPointTable(device) : await new Inquiry(device).candidates();
  await device.assertStillThere();
  return models;
}

/** N2 names no model, but each model's table ends at its own point. */
async function byPointTable(device: Stranger): Promise<Model[]> {
  const tables = BUILT_IN.flatMap(({ n2 }) => n2 ?? []);
  for (const size of new Set(tables.map(({ resetPoint }) => resetPoint))) {
    const models = BUILT_IN.filter(({ n2 }) => n2?.resetPoint === size);
    const { points, counters } = models[0]?.n2 as N2Table;
    const last = Math.max(...points.map(({ point }) => point), ...counters.map(({ high }) => high));
    if (!(await device.hasPoint(size + 1)) && (await device.hasPoint(last))) return models;
  }
  return [];
}

/** The registers by which a model stands out in its family: its first measurements. */
function firstMeasurements({ values }: Model): Register[] {
  return values.slice(0, 2).map(({ registers }) => registers[0]);
}

function lists({ values }: Model, { fn, address }: Block): boolean {
  return values.some(({ registers }) => registers.some((own) => own.fn === fn && own.address === address));
}

async function keep<T>(items: readonly T[], test: (item: T) => Promise<boolean>): Promise<T[]> {
  const kept: T[] = [];
  for (const item of items) if (await test(item)) kept.push(item);
  return kept;
}

/** The questions to one Modbus device. Each is asked once, and only if its answer is needed. */
class Inquiry {
  private readonly evidence: Evidence;
  private supposed = BUILT_IN[0] as Model;

  constructor(device: Stranger) {
    this.evidence = new Evidence((block) => device.words(block, this.supposed));
  }

  async candidates(): Promise<Model[]> {
    const typeValue = await this.typeValue();
    if (typeValue !== undefined) return this.amongPaired(typeValue);
    for (const model of UNPAIRED) if ((await this.supposing(model).byCode(model)) === "fits") return [model];
    return [];
  }

  private supposing(model: Model): Evidence {
    this.supposed = model;
    return this.evidence;
  }

  /** What the device gives at every family's one-word identity register, if that is always the same. */
  private async typeValue(): Promise<number | undefined> {
    const answers = new Set<number | undefined>();
    for (const model of UNPAIRED) {
      if (model.identity?.register.words !== 1) continue;
      answers.add((await this.supposing(model).words(model.identity.register))?.[0]);
      if (answers.has(undefined) || answers.size > 1) return undefined;
    }
    return [...answers][0];
  }

  private async amongPaired(typeValue: number): Promise<Model[]> {
    const givesNoCode = async (model: Model): Promise<boolean> =>
      ((await this.supposing(model).code(model)) ?? typeValue) === typeValue;
    const named = await keep(PAIRED, async (model) => (await this.supposing(model).byCode(model)) === "fits");
    if (named[0] && !(await givesNoCode(named[0]))) return named;

    const vouched = await keep(PAIRED, async (model) => (await this.supposing(model).byVitalValues(model)) === "fits");
    const vitalRegisters = vouched.flatMap(({ values }) =>
      values.flatMap(({ vital, registers }) => (vital ? registers : [])),
    );
    const shaped = await keep(vouched, (model) => this.hasShapeOf(model, vitalRegisters));
    // Where all that a larger model has besides reads zero, the smaller is likelier.
    if (shaped.length > 0) return shaped.sort((a, b) => a.values.length - b.values.length);

    // All that is left to go by is where it keeps its measurements.
    const others = PAIRED.filter(({ values }) => !values.some(({ vital }) => vital));
    const likeliestFirst = [...named, ...others.filter(({ identity }) => !identity), ...others];
    return keep(
      [...new Set(likeliestFirst)],
      async (model) =>
        (await givesNoCode(model)) && (await this.supposing(model).measuresMains(model)) && this.hasShapeOf(model),
    );
  }

  /** It gives this model's first measurements, and nothing where only its relatives have theirs, or have `others`. */
  private async hasShapeOf(model: Model, others: readonly Register[] = []): Promise<boolean> {
    const evidence = this.supposing(model);
    for (const register of [...others, ...PAIRED.flatMap(firstMeasurements)]) {
      // A register that a meter lacks may read zero.
      if (!lists(model, register) && (await evidence.words(register))?.some((word) => word !== 0)) return false;
    }
    for (const register of firstMeasurements(model)) if (!(await evidence.words(register))) return false;
    return true;
  }
}
