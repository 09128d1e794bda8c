import { MODELS } from "../../src/catalogue/models";
import { rtuFrame } from "../../src/protocol/modbus/crc";
import { SimulatedLine } from "../../src/simulator";
import { FakeClock } from "../support/fake-clock";

export const LINE = { baudRate: 9600, parity: "none", stopBits: 1 };

export const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
export const spaced = (buffer) =>
  buffer
    .toString("hex")
    .toUpperCase()
    .replace(/..(?!$)/g, "$& ");

/** The plainest master there is, on a line with these models at addresses 1, 2 and so on. */
export async function connect(models, options = {}) {
  const clock = new FakeClock();
  const meters = models.map((model, index) => ({ address: index + 1, model: MODELS.get(model) ?? model }));
  const line = new SimulatedLine({ clock, line: LINE, frozen: true, meters, ...options });
  const master = {
    clock,
    line,
    meter: line.meters[0],
    chunks: [],
    lost: 0,
    link: undefined,
    async open() {
      master.link = await line.transport.open({
        onData: (chunk) => master.chunks.push({ time: clock.now(), chunk }),
        onLost: () => master.lost++,
      });
    },
    heard: () => Buffer.concat(master.chunks.map(({ chunk }) => chunk)),
    /** All that arrives within the time. */
    async send(frame, waitMs = 500) {
      master.chunks = [];
      master.link.write(frame);
      await clock.advance(waitMs);
      return master.heard();
    },
    frame: async (hex, waitMs?) => spaced(await master.send(bytes(hex), waitMs)),
    /** From a PDU to a PDU, in hex; blank for silence. */
    ask: async (pdu, address = 1) => spaced((await master.send(rtuFrame(address, bytes(pdu)))).subarray(1, -2)),
    say: async (text) => (await master.send(Buffer.from(`${text}\r`))).toString().replace(/\r$/, ""),
  };
  await master.open();
  return master;
}
