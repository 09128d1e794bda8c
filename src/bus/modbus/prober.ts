import type { Block } from "../../catalogue/types";
import { readRequest } from "../../protocol/modbus/pdu";
import type { Job } from "../job";
import type { Station } from "../station";
import type { Outcome } from "./attempt";
import type { Exchanger } from "./exchanger";
import { ProbeChooser } from "./probes";

/** Sends probes: harmless reads that are made for the sake of any answer, and whose data is thrown away. */
export class Prober {
  private readonly choosers = new WeakMap<Station, ProbeChooser>();

  constructor(private readonly exchanger: Pick<Exchanger, "ask">) {}

  /** A knock asks only whether anything is at the address. A refusal answers that as well as data does. */
  knock(job: Job, station: Station): Promise<Outcome> {
    return this.send(job, station, this.nextKnock(station));
  }

  /** What the next knock will read. */
  nextKnock(station: Station): Block {
    return this.chooser(station).knock();
  }

  /** A sync is unlike the unanswered requests, so its reply shows that theirs can no longer come. */
  sync(job: Job, station: Station, blockers: (signature: string) => number): Promise<Outcome> {
    return this.send(job, station, this.chooser(station).sync(blockers));
  }

  /** Keeps the next knock clear of a read that the meter may be ignoring. */
  avoid(station: Station, read: Block): void {
    this.chooser(station).suspect(read);
  }

  private async send(job: Job, station: Station, block: Block): Promise<Outcome> {
    const outcome = await this.exchanger.ask(job, station, { request: readRequest(block) });
    this.chooser(station).note(block, outcome.kind === "reply");
    return outcome;
  }

  private chooser(station: Station): ProbeChooser {
    let chooser = this.choosers.get(station);
    if (!chooser) this.choosers.set(station, (chooser = new ProbeChooser(station.model)));
    return chooser;
  }
}
