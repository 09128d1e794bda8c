import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { cleanUp, Example, freePort, LOOPBACK, NodeRed, startServer, tempDir } from "./support";

async function startInfluxDb(port: number) {
  const folder = tempDir("influxdb");
  const config = path.join(folder, "influxdb.conf");
  // Debian's build turns usage reports off with the first key, and InfluxData's with the second.
  writeFileSync(
    config,
    `reporting-enabled = false
reporting-disabled = true
bind-address = "${LOOPBACK}:${await freePort()}"
[meta]
dir = "${folder}/meta"
[data]
dir = "${folder}/data"
wal-dir = "${folder}/wal"
[monitor]
store-enabled = false
[http]
bind-address = "${LOOPBACK}:${port}"
`,
  );
  await startServer(port, "influxd", ["run", "-config", config]);
}

async function storedRows(port: number) {
  const query = new URLSearchParams({ db: "meters", epoch: "ms", q: "SELECT * FROM electricity" });
  const { results } = await (await fetch(`http://${LOOPBACK}:${port}/query?${query}`)).json();
  const { columns = [], values = [] } = results[0].series?.[0] ?? {};
  return values.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
}

/** The example on another port, with a debug node "readings" to show what went in. */
function exampleFor(port: number) {
  const example = new Example(8);
  for (const node of example.flows.filter(({ type }) => type === "http request")) {
    node.url = String(node.url).replace(":8086", `:${port}`);
  }
  const read = example.node("Read all");
  (read.wires as string[][])[0]!.push("readings");
  example.flows.push({ id: "readings", z: read.z, type: "debug", wires: [] });
  return example;
}

async function assertStored(red: NodeRed, port: number, reading, tag = reading.topic) {
  const row = await red.until(`${reading.topic} in the database`, async () =>
    (await storedRows(port)).find(({ time, meter }) => time === reading.timestamp && meter === tag),
  );
  assert.deepEqual(Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)), {
    time: reading.timestamp,
    site: "site-1",
    meter: tag,
    model: reading.meter.model,
    ...reading.payload,
  });
}

describe("the example InfluxDB, against influxd", () => {
  afterEach(cleanUp);

  it("creates the database and stores each reading as it was read", async () => {
    const port = await freePort();
    await startInfluxDb(port);
    const example = exampleFor(port);
    const red = await NodeRed.start({ flows: example.flows });
    for (const reading of await red.firstMessages("readings", 3)) await assertStored(red, port, reading);
    assert.deepEqual(red.messages(example.id("Errors")), []);
  });

  it("keeps names as text, and stores what it read while the server was away", async () => {
    const port = await freePort();
    const example = exampleFor(port);
    const tags = { 'Hall 1, bay="2" x=9': 'Hall 1, bay="2" x=9', "Küche\\": "Küche%5C" };
    example.bus.meters = Object.keys(tags).map((name, index) => ({ name, address: index + 1, model: "em26-96" }));
    const red = await NodeRed.start({ flows: example.flows });
    const readings = await red.firstMessages("readings", 2);
    await red.firstMessages(example.id("Errors"), 2);

    await startInfluxDb(port);
    for (const reading of readings) await assertStored(red, port, reading, tags[reading.topic]);
  });
});
