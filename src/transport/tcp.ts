import { type LookupFunction, Socket } from "node:net";
import { type CancelTimer, type Clock, systemClock } from "../clock";
import { HostLookup } from "./host-lookup";
import type { Link, Transport, TransportListener } from "./transport";

/** Short enough that a gateway is found within 5 s of its return. It starts when the host's address is known. */
const CONNECT_LIMIT_MS = 3000;
/** A resolver gives each dead name server 5 s. This lets two pass, and then the waiting requests are told. */
const LOOKUP_LIMIT_MS = 12_000;
const KEEP_ALIVE_MS = 10_000;

export function tcpTransport(host: string, port: number, clock: Clock = systemClock): Transport {
  const names = new HostLookup(host);

  function connect(socket: Socket, signal: AbortSignal | undefined): void {
    let cancelLimit: CancelTimer | undefined;
    const limit = (ms: number, cause: string): void => {
      cancelLimit?.();
      cancelLimit = clock.after(ms, () => socket.destroy(new Error(cause)));
    };
    const limitConnecting = (): void => limit(CONNECT_LIMIT_MS, "no answer to the connection request");
    // Not called for a host that is an address already.
    const lookup: LookupFunction = (_host, options, callback) => {
      limit(LOOKUP_LIMIT_MS, "no answer to the look-up of its name");
      names.ask(options, (answer) => {
        if (socket.destroyed) return false;
        limitConnecting();
        callback(...answer);
        return true;
      });
    };
    const giveUp = (): void => void socket.destroy(new Error("it is no longer wanted"));
    const endWaiting = (): void => {
      cancelLimit?.();
      signal?.removeEventListener("abort", giveUp);
    };
    signal?.addEventListener("abort", giveUp);
    limitConnecting();
    socket.once("close", endWaiting).connect({ host, port, lookup }, endWaiting);
  }

  return {
    name: `${host}:${port}`,
    remote: true,
    async open(listener) {
      listener.signal?.throwIfAborted();
      const socket = new Socket();
      connect(socket, listener.signal);
      return linkOver(socket, listener);
    },
  };
}

/** Settles when the socket has connected, or has failed to. */
function linkOver(socket: Socket, listener: TransportListener): Promise<Link> {
  return new Promise((resolve, reject) => {
    let failure = new Error("the other end closed the connection");
    let onClose: (error: Error) => void = reject;
    socket.on("error", (error: NodeJS.ErrnoException) => {
      // Trying both IPv4 and IPv6 ends in an error that has a code and no text.
      failure = error.message ? error : new Error(error.code);
    });
    socket.on("close", () => onClose(failure));
    socket.on("data", (chunk) => listener.onData(chunk));
    socket.once("connect", () => {
      socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
      onClose = (error) => listener.onLost(error);
      resolve({
        write: (bytes) => void socket.write(bytes),
        close() {
          onClose = () => undefined;
          // A reset drops unsent bytes, so a write that was given up cannot arrive when the network returns.
          if (!socket.destroyed) socket.resetAndDestroy();
          return Promise.resolve();
        },
      });
    });
  });
}
