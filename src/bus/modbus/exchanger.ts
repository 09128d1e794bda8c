import { Unconfirmed } from "../../errors";
import { isFromGateway } from "../../protocol/modbus/exceptions";
import type { Frame, Framing } from "../../protocol/modbus/framing";
import { MbapFraming } from "../../protocol/modbus/mbap";
import * as pdus from "../../protocol/modbus/pdu";
import { RTU_OVERHEAD, RtuFraming } from "../../protocol/modbus/rtu";
import type { Job } from "../job";
import { GARBLED_FROM_BYTES, waitMs, type Line } from "../line";
import type { Station } from "../station";
import { EchoDetector } from "./echo";
import type { ModbusMemory } from "./ledger";
import { SecretMask } from "./secrets";

export type Outcome =
  | { readonly kind: "reply"; readonly pdu: Buffer; readonly ms: number }
  | { readonly kind: "exception"; readonly code: number; readonly ms: number }
  /** An exception came, but it may be the answer to an earlier request. */
  | { readonly kind: "doubtful" }
  /** Not sent: while it waited, another job left a request unanswered, or the port was reopened. */
  | { readonly kind: "overtaken" }
  | { readonly kind: "silent" }
  | { readonly kind: "garbled" };

export interface Attempt {
  readonly request: pdus.Request;
  /** The same for all tries of one transaction. None for a probe, which any frame from the address satisfies. */
  readonly owner?: object;
  readonly secret?: boolean;
  /** Asked again at the moment of sending. May throw. */
  readonly isSafe?: () => boolean;
}

interface Current extends Attempt {
  readonly station: Station;
  outcome?: Outcome;
  copySeen: boolean;
  unexplainedBytes: number;
}

/** Enough of a masked frame to see whom it is for: on RTU the address and function. */
const SHOWN_OF_SECRET = 2;

/** One Modbus request and its reply. Every frame that arrives is booked, so that none is taken for another's. */
export class Exchanger {
  private readonly framing: Framing;
  private echoDetector: EchoDetector;
  private generation = 0;
  private current?: Current;
  private readonly mask = new SecretMask((address) => this.memory.ledger(address));

  constructor(
    private readonly line: Line,
    framing: "rtu" | "tcp",
    private readonly memory: ModbusMemory,
  ) {
    this.echoDetector = new EchoDetector(line.clock);
    const listener = {
      onFrame: (frame: Frame) => this.onFrame(frame),
      onStray: (bytes: Buffer) => this.onStray(bytes),
    };
    line.wire.scanner = this.framing = framing === "tcp" ? new MbapFraming(listener) : new RtuFraming(listener);
  }

  get echoIsKnown(): boolean {
    return !this.framing.canEcho || this.echo.isKnown;
  }

  ask(job: Job, station: Station, attempt: Attempt): Promise<Outcome> {
    const { line } = this;
    const { request } = attempt;
    return line.queue.turn(job, station.settings.restMs, async () => {
      if (attempt.isSafe?.() === false) return { kind: "overtaken" };
      const bytes = this.begin(station.address, attempt);
      // An echo test is unlike any other request, so the ledger need not hold it.
      if (request.fn !== pdus.ECHO)
        this.memory.ledger(station.address).sent(request.fn, request.signature, attempt.owner, line.clock.now());
      const current: Current = (this.current = { ...attempt, station, copySeen: false, unexplainedBytes: 0 });
      station.counts.requests++;
      const replyLength = request.replyLength + RTU_OVERHEAD;
      const ending = await line.wire.exchange({ bytes, replyLength, waitMs: waitMs(line, station, replyLength) });
      this.current = undefined;
      if (ending === "lost") throw this.lost(station.title, request);
      const garbled = current.unexplainedBytes + this.framing.heldBytes >= GARBLED_FROM_BYTES;
      const outcome = current.outcome ?? { kind: garbled ? "garbled" : "silent" };
      if (outcome.kind === "silent") station.counts.timeouts++;
      if (outcome.kind === "garbled") station.counts.badFrames++;
      return outcome;
    });
  }

  /** No reply comes. The line stays quiet for `turnaroundMs` while the meters act. */
  broadcast(job: Job, attempt: Attempt, restMs: number, turnaroundMs: number): Promise<void> {
    return this.line.queue.turn(job, restMs, async () => {
      const bytes = this.begin(0, attempt);
      const ending = await this.line.wire.exchange({ bytes, replyLength: 0, waitMs: turnaroundMs });
      if (ending === "lost") throw this.lost("The broadcast", attempt.request);
    });
  }

  /** Another adapter may be behind a new link. */
  private get echo(): EchoDetector {
    const { generation } = this.line.wire.connection;
    if (generation !== this.generation) this.echoDetector = new EchoDetector(this.line.clock);
    this.generation = generation;
    return this.echoDetector;
  }

  private begin(address: number, { request, secret = false }: Attempt): Buffer {
    const bytes = this.framing.begin(address, request);
    this.mask.sent(address, request, secret);
    this.line.counts.requests++;
    // The head shows the register. The CRC is hidden with the data, which could be worked out from it.
    const shown = bytes.length - request.pdu.length + (this.framing.canEcho ? 1 : 3);
    this.line.trace.add(
      "tx",
      bytes,
      () => `to ${address || "all"}: ${pdus.describeRequest(request)}`,
      secret && !pdus.isRead(request.fn) ? shown : undefined,
    );
    return bytes;
  }

  private lost(title: string, request: pdus.Request): Error {
    const failure = this.line.wire.connection.failure();
    if (pdus.isRead(request.fn) || request.fn === pdus.ECHO) return failure;
    return new Unconfirmed(`${title}: the port failed during a write. ${failure.message}`, failure);
  }

  private onStray(bytes: Buffer): void {
    this.line.counts.strayBytes += bytes.length;
    if (this.current) this.current.unexplainedBytes += bytes.length;
    this.line.trace.add("rx", bytes, () => "stray bytes or a damaged frame", this.mask.hidesStrays ? 0 : undefined);
  }

  private onFrame(frame: Frame): void {
    const { address, pdu, bytes } = frame;
    const masked = this.mask.hides(frame);
    const verdict = this.book(frame);
    const meaning = (): string => {
      if (verdict === "echo") return "the adapter's echo";
      return `from ${address}: ${pdus.describeReply(pdu)}${verdict === "taken" ? "" : ` (${verdict}, dropped)`}`;
    };
    this.line.trace.add("rx", bytes, meaning, masked ? SHOWN_OF_SECRET : undefined);
    if (verdict === "late" || verdict === "unexpected") this.line.counts.droppedFrames++;
    if (verdict === "unexpected" && this.current) this.current.unexplainedBytes += bytes.length;
    if (verdict === "late") this.creditLateReply(frame);
  }

  private creditLateReply({ address, pdu }: Frame): void {
    const { health } = this.line;
    for (const station of health.stations) {
      if (station.address !== address) continue;
      station.counts.lateReplies++;
      if (!isFromGateway(pdus.exceptionOf(pdu))) health.heard(station);
    }
  }

  private book({ kind, address, pdu }: Frame): "taken" | "echo" | "late" | "unexpected" {
    const { current } = this;
    if (kind === "stale") return "late";
    if (kind === "copy" && !(current && pdus.isMirrored(current.request) && this.echo.state === "absent")) {
      if (current && !pdus.isMirrored(current.request)) this.echo.sawEcho();
      if (current) current.copySeen = true;
      return "echo";
    }
    const fn = pdus.functionOf(pdu);
    const code = pdus.exceptionOf(pdu);
    const signature = code === undefined ? pdus.signatureOf(pdu) : undefined;
    const ledger = this.memory.ledger(address);
    const awaited = current?.station.address === address && current.request.fn === fn ? current : undefined;
    if (isFromGateway(code)) return awaited ? this.finish(awaited, { kind: "silent" }) : "late";
    const fits = awaited !== undefined && (signature ?? awaited.request.signature) === awaited.request.signature;
    if (fn === pdus.ECHO) {
      if (!fits) return "late";
      if (signature) ledger.clear();
      return this.accept(awaited, pdu, code);
    }
    const settled = ledger.settle(fn, signature);
    if (!settled) return "unexpected";
    if (fits && (!awaited.owner || settled.owner === awaited.owner)) return this.accept(awaited, pdu, code);
    if (awaited && code !== undefined) awaited.outcome = { kind: "doubtful" };
    if (settled.sentAt !== undefined) ledger.cameLate(settled.sentAt, this.line.clock.now());
    return "late";
  }

  private accept(current: Current, pdu: Buffer, code: number | undefined): "taken" {
    const { station, request, copySeen, unexplainedBytes } = current;
    if (!copySeen && !pdus.isMirrored(request)) this.echo.sawReplyWithoutEcho(unexplainedBytes === 0);
    const ms = this.line.wire.answer();
    station.recordReply(ms);
    if (code !== undefined) station.counts.refusals++;
    this.line.health.heard(station);
    current.outcome = code === undefined ? { kind: "reply", pdu, ms } : { kind: "exception", code, ms };
    this.current = undefined;
    return "taken";
  }

  private finish(current: Current, outcome: Outcome): "taken" {
    current.outcome = outcome;
    this.current = undefined;
    this.line.wire.answer();
    return "taken";
  }
}
