import { Socket } from "node:net";
import type { Link, Transport, TransportListener } from "./transport";

/** Short enough that a gateway is found within 5 s of its return. */
const CONNECT_TIMEOUT_MS = 3000;
const KEEP_ALIVE_MS = 10_000;

export function tcpTransport(host: string, port: number): Transport {
  return { name: `${host}:${port}`, remote: true, open: (listener) => connect(host, port, listener) };
}

function connect(host: string, port: number, listener: TransportListener): Promise<Link> {
  return new Promise((resolve, reject) => {
    const socket = new Socket();
    let failure = new Error("the other end closed the connection");
    let onClose: (error: Error) => void = reject;
    socket.on("error", (error: NodeJS.ErrnoException) => {
      // Trying both IPv4 and IPv6 ends in an error that has a code and no text.
      failure = error.message ? error : new Error(error.code);
    });
    socket.on("close", () => onClose(failure));
    socket.on("data", (chunk) => listener.onData(chunk));
    socket.setTimeout(CONNECT_TIMEOUT_MS, () => socket.destroy(new Error("no answer to the connection request")));
    socket.connect({ host, port }, () => {
      socket.setTimeout(0).setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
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
