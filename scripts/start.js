// `npm start`: Node-RED with this checkout's nodes and the dashboard example, on simulated meters.
const { randomBytes } = require("node:crypto");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");
const settings = require("./demo-settings");

const { uiHost: host, uiPort: port, userDir } = settings;
const EXAMPLE = path.join(__dirname, "..", "examples", "10 - Dashboard.json");

async function checkPort() {
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw new Error(`PORT must be a number from 1 to 65535, not "${process.env.PORT}".`);
  }
  const probe = net.createServer().listen(port, host);
  await once(probe, "listening").catch((error) => {
    const why = error.code === "EADDRINUSE" ? "is in use, perhaps by another Node-RED" : `is refused (${error.code})`;
    throw new Error(`Port ${port} ${why}. Choose another with PORT, such as: PORT=1881 npm start`);
  });
  await once(probe.close(), "close");
}

/** Gives the content of a file in the user directory. One that is there already is the user's, and is left alone. */
function seed(name, content) {
  const file = path.join(userDir, name);
  fs.mkdirSync(userDir, { recursive: true });
  if (!fs.existsSync(file)) fs.writeFileSync(file, content, { mode: 0o600 });
  return fs.readFileSync(file, "utf8");
}

function printFirstReadings(hooks) {
  const printed = new Set();
  hooks.add("onSend", (sends) => {
    for (const { source, msg } of sends) {
      if (source.node.type !== "meter-read" || printed.has(msg.topic)) continue;
      printed.add(msg.topic);
      const values = Object.entries(msg.payload).map(([key, value]) =>
        `${key} ${value} ${msg.units[key] ?? ""}`.trim(),
      );
      console.log(`${msg.topic} (${msg.meter.model}): ${values.join(", ")}`);
    }
  });
}

function printAddresses() {
  console.log(`
Editor:     http://${host}:${port}/
Dashboard:  http://${host}:${port}/dashboard
Your edits are kept in .demo; delete that folder to start afresh. Ctrl+C stops.
`);
}

async function main() {
  await checkPort();
  seed(settings.flowFile, fs.readFileSync(EXAMPLE));
  settings.credentialSecret = seed("credential-secret", randomBytes(32).toString("hex"));

  const { events, hooks } = require("node-red");
  // Not "flows:started": the editor is needed most when a flow cannot start.
  events.on("runtime-event", function onEvent({ id, payload }) {
    if (id !== "runtime-state" || !payload) return;
    events.off("runtime-event", onEvent);
    printAddresses();
  });
  printFirstReadings(hooks);
  process.argv.push("--settings", require.resolve("./demo-settings"));
  require("node-red/red.js");
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
