export interface TransportListener {
  onData(chunk: Buffer): void;
  /** The link broke by itself. Called at most once, and never after `close`. */
  onLost(error: Error): void;
  /** Aborted when the link is no longer wanted. An `open` that may wait long then gives up; an open link stays. */
  readonly signal?: AbortSignal;
}

/** One open connection. Nothing written to it can reach a later one. */
export interface Link {
  write(bytes: Buffer): void;
  /** A hint that nothing can complete for this long, so the link need not wake for each byte. */
  snooze?(ms: number): void;
  close(): Promise<void>;
}

/** A byte stream that can be opened again and again. */
export interface Transport {
  /** What the user calls it: a path, or host and port. */
  readonly name: string;
  /** Behind a network, where a connection can die without a sign. */
  readonly remote: boolean;
  open(listener: TransportListener): Promise<Link>;
}

export type Parity = "none" | "even" | "odd";

export interface LineSettings {
  readonly baudRate: number;
  readonly parity: Parity;
  readonly stopBits: 1 | 2;
}

export function characterMs({ baudRate, parity, stopBits }: LineSettings): number {
  return ((9 + (parity === "none" ? 0 : 1) + stopBits) * 1000) / baudRate;
}

/** The silence between RTU frames: 3.5 characters, and no less than the standard's 1.75 ms at high rates. */
export function silenceMs(line: LineSettings): number {
  return Math.max(3.5 * characterMs(line), 1.75);
}
