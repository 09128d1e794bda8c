import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { SerialPort } from "serialport";
import type { SimulatedLine } from "../line/line";

export interface Service {
  /** A path, or host and port. */
  readonly where: string;
  close(): Promise<void>;
}

/** Resolves once the line has accepted the stream. */
async function connect(line: SimulatedLine, stream: Duplex, onLost: () => void): Promise<void> {
  const link = await line.transport.open({ onData: (chunk) => stream.write(chunk), onLost });
  stream.on("data", (chunk: Buffer) => link.write(chunk)).once("close", () => void link.close());
}

/** Serves one master at a time: a new connection takes the place of the last. */
export async function serveTcp(line: SimulatedLine, port: number, host: string): Promise<Service> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    const hangUp = (): void => void socket.destroy();
    sockets.add(socket);
    socket.on("error", hangUp).on("close", () => sockets.delete(socket));
    connect(line, socket, hangUp).catch(hangUp);
  });
  await once(server.listen(port, host), "listening");
  return {
    where: `${host}:${(server.address() as AddressInfo).port}`,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  };
}

const PRESENCE_CHECK_MS = 1000;

/** `onGone` is called if the port vanishes. */
export async function serveSerial(line: SimulatedLine, path: string, onGone: (error: Error) => void): Promise<Service> {
  const port = new SerialPort({ path, ...line.settings });
  await once(port, "open");
  await connect(line, port, () => undefined);
  port.on("error", onGone).on("close", (error?: Error) => error && onGone(error));
  // A pty whose far end has gone gives no event, but fails any call.
  const check = setInterval(() => port.drain((error) => error && onGone(error)), PRESENCE_CHECK_MS);
  return {
    where: path,
    close() {
      clearInterval(check);
      return new Promise((resolve) => port.close(() => resolve()));
    },
  };
}
