import { readSync, writeSync } from "node:fs";
import { SerialPort } from "serialport";
import { assertUnlocked, explainRefusal } from "./port-lock";
import { wakeOnEachPromise, wakePromises } from "./promise-stall";
import type { LineSettings, Link, Transport, TransportListener } from "./transport";

type Port = Awaited<ReturnType<typeof SerialPort.binding.open>>;
type UnixPort = Extract<Port, { poller: unknown }>;

const READ_SIZE = 1024;

/**
 * Uses serialport's binding and not its stream, which holds bytes written to a closed port for the next open, and
 * spins a core when a device vanishes.
 */
export function serialTransport(path: string, line: LineSettings): Transport {
  return {
    name: path,
    remote: false,
    async open(listener) {
      await assertUnlocked(path);
      const port = await SerialPort.binding.open({ path, dataBits: 8, ...line }).catch((error: unknown) => {
        throw explainRefusal(error);
      });
      return "poller" in port ? new PolledLink(port, listener) : new BlockingLink(port, listener);
    },
  };
}

abstract class SerialLink<P extends Port> implements Link {
  protected readonly scratch = Buffer.allocUnsafe(READ_SIZE);
  protected ended = false;

  constructor(
    protected readonly port: P,
    protected readonly listener: TransportListener,
  ) {}

  abstract write(bytes: Buffer): void;

  async close(): Promise<void> {
    this.ended = true;
    if (this.port.isOpen) await this.port.close();
  }

  protected deliver(length: number): void {
    this.listener.onData(Buffer.from(this.scratch.subarray(0, length)));
  }

  protected lose(cause: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.listener.onLost(cause instanceof Error ? cause : new Error(String(cause)));
  }
}

/** Linux and macOS: the descriptor never blocks, so it is read in place, with no trip through the thread pool. */
class PolledLink extends SerialLink<UnixPort> {
  private snoozeMs = 0;
  private timer?: NodeJS.Timeout;

  constructor(port: UnixPort, listener: TransportListener) {
    super(port, listener);
    this.awaitBytes();
  }

  write(bytes: Buffer): void {
    if (this.ended || this.port.fd === null) return;
    try {
      if (writeSync(this.port.fd, bytes) < bytes.length) throw new Error("the device takes no more bytes");
    } catch (error) {
      this.lose(error);
    }
  }

  snooze(ms: number): void {
    this.snoozeMs = Math.floor(ms);
  }

  override close(): Promise<void> {
    clearTimeout(this.timer);
    return super.close();
  }

  private awaitBytes(): void {
    this.port.poller.once("readable", (error) => {
      wakePromises();
      if (error) this.lose(new Error("the device has gone"));
      else this.read();
    });
  }

  private read(): void {
    if (this.ended || this.port.fd === null) return;
    this.snoozeMs = 0;
    let length: number;
    try {
      length = readSync(this.port.fd, this.scratch, 0, READ_SIZE, null);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      return code === "EAGAIN" || code === "EINTR" ? this.awaitBytes() : this.lose(error);
    }
    if (length === 0) return this.lose(new Error("the device has gone"));
    this.deliver(length);
    if (this.ended) return;
    if (this.snoozeMs > 0) this.timer = setTimeout(() => this.read(), this.snoozeMs);
    else this.awaitBytes();
  }
}

/** Windows. */
class BlockingLink extends SerialLink<Port> {
  private readonly stopWaking = wakeOnEachPromise();

  constructor(port: Port, listener: TransportListener) {
    super(port, listener);
    this.readOn().catch((error: unknown) => this.lose(error));
  }

  write(bytes: Buffer): void {
    if (!this.ended) this.port.write(bytes).catch((error: unknown) => this.lose(error));
  }

  override close(): Promise<void> {
    return super.close().finally(this.stopWaking);
  }

  private async readOn(): Promise<void> {
    while (!this.ended) {
      const { bytesRead } = await this.port.read(this.scratch, 0, READ_SIZE);
      if (bytesRead > 0 && !this.ended) this.deliver(bytesRead);
    }
  }
}
