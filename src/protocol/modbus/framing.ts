import type { Scanner } from "../scanner";
import type { Request } from "./pdu";

export interface Frame {
  /**
   * `copy`: the first appearance of the request's own bytes. `request`: any other read or write of several registers,
   * as a second master sends it. `stale`: it bears an earlier transaction number. `misnumbered`: it fits the latest
   * request, and not the one whose number it bears.
   */
  readonly kind: "reply" | "copy" | "request" | "stale" | "misnumbered";
  readonly address: number;
  readonly pdu: Buffer;
  /** Over Modbus TCP: its transaction number, and that of the latest request. */
  readonly numbers?: { readonly got: number; readonly asked: number };
  /** As it came, for the trace. */
  readonly bytes: Buffer;
}

/** How PDUs travel: as RTU frames or under Modbus TCP headers. */
export interface Framing extends Scanner {
  /** Whether an adapter could hand a request back. */
  readonly canEcho: boolean;
  /** The bytes to send. From here on the scanner looks for this request's reply. */
  begin(address: number, request: Request): Buffer;
}
