// Echoes a serial port through the installed package's transport. It has no timer, so after one of serialport's
// callbacks nothing but the transport can make its promises go on. Arguments: the package's name and the port.
const { writeSync } = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");

const [packageName, portPath] = process.argv.slice(2);
const { serialTransport } = createRequire(path.resolve("package.json"))(`${packageName}/dist/transport/serial`);
const line = { baudRate: 9600, parity: "none", stopBits: 1 };
// Not through the stream, whose own callback would run the promises.
const say = (text) => writeSync(1, `${text}\n`);

async function main() {
  let hear;
  const next = () => new Promise((resolve) => (hear = resolve));
  const listener = { onData: (bytes) => hear(bytes), onLost: () => hear(undefined) };
  await serialTransport(`${portPath}-absent`, line)
    .open(listener)
    .catch(() => say("refused"));
  const link = await serialTransport(portPath, line).open(listener);
  say("opened");
  for (let bytes = await next(); bytes; bytes = await next()) link.write(bytes);
  say("lost");
  await link.close();
  say("closed");
}

// Keeps the event loop asleep and alive, as a server's socket does. An empty loop would run the promises as it ends.
process.stdin.resume();
void main();
