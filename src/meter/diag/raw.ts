import type { Cancellation } from "../../bus/job";
import { holdsSecret } from "../../bus/modbus/secrets";
import { MODELS } from "../../catalogue/models";
import type { Block } from "../../catalogue/types";
import { MeterError } from "../../errors";
import type { RawResult } from "../../messages";
import { overlap } from "../../protocol/modbus/pdu";
import { hex } from "../../text";
import type { Meter } from "../meter";
import type { MeterLine } from "../meter-line";
import { costsOf, durationOf } from "../read/planner";
import { modelsAt } from "./identify";

export async function readRaw(line: MeterLine, meter: Meter, block: Block, signal?: Cancellation): Promise<RawResult> {
  const { bus, station } = meter;
  const { modbus } = bus;
  if (await coversPassword(line, meter, block, signal)) {
    const words = `${hex(block.address)} to ${hex(block.address + block.words - 1)}`;
    throw new MeterError("INVALID_INPUT", `${station.title} keeps its password within ${words}. Read around it.`);
  }
  const ms = durationOf([block], costsOf(meter.model, bus.options.line, station.settings.restMs));
  return {
    words: await bus.run({ priority: "poll", signal, weight: () => ms }, (job) => modbus.read(job, station, block)),
  };
}

async function coversPassword(
  line: MeterLine,
  { model, station }: Meter,
  block: Block,
  signal?: Cancellation,
): Promise<boolean> {
  if (holdsSecret(model, block)) return true;
  if (block.fn === model.lock?.password.fn && overlap(model.lock.password, block)) return true;
  // The meter may be listed as another model than it is, and then neither the flow nor the trace would hide it.
  const keepers = [...MODELS.values()].filter((other) => holdsSecret(other, block));
  return keepers.length > 0 && (await modelsAt(line, station.address, signal)).some((found) => keepers.includes(found));
}
