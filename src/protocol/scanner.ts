/** Finds replies in a stream of bytes that may hold anything, in pieces of any size. */
export interface Scanner {
  feed(chunk: Buffer): void;
  /** The line has gone quiet: look behind an unfinished frame, which may have been stray bytes. */
  flush(): void;
  /** Bytes kept for a frame that is not complete. */
  readonly heldBytes: number;
  /** How many more the awaited reply needs, once its start has come; else 0. */
  readonly awaitedBytes: number;
  /** The awaited reply seems to have come, and failed its check. */
  readonly damaged: boolean;
}

export interface ScannerListener<Frame> {
  onFrame(frame: Frame): void;
  onStray(bytes: Buffer): void;
}

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function append(held: Buffer, chunk: Buffer): Buffer {
  return held.length === 0 ? chunk : Buffer.concat([held, chunk]);
}
