import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import path from "node:path";
import { pipeline } from "node:stream";
import { parse } from "csv-parse/sync";
import { cleanUp, Example, freePort, LOOPBACK, NodeRed, onCleanUp, startSimulator } from "./support";

/** Deploys an example, and addresses its nodes by name. */
async function deploy(example: Example) {
  const red = await NodeRed.start({ flows: example.flows });
  return {
    red,
    press: (name: string, msg?: object) => red.inject(example.id(name), msg),
    first: (name: string, matches?: (msg) => unknown) => red.message(example.id(name), matches),
    some: (name: string, count: number) => red.firstMessages(example.id(name), count),
    all: (name: string) => red.messages(example.id(name)),
    file: (name: string) => readFileSync(path.join(red.userDir, "meter-data", name), "utf8"),
  };
}

/** Points an example at a simulator of the test's own, as a user would point it at real meters. */
async function behindGateway(example: Example, flags: string) {
  const port = await freePort();
  Object.assign(example.bus, { transport: "rtu-tcp", host: LOOPBACK, port });
  const start = () => startSimulator({ port }, flags);
  return { simulator: await start(), start };
}

/** Passes requests on to `port`, but for Modbus functions 06 and 16. Gives its own port. */
async function gatewayThatLosesWrites(port: number) {
  const gateway = createServer((master) => {
    const line = connect(port, LOOPBACK);
    master.on("data", (request) => [6, 16].includes(request[1]!) || line.write(request));
    pipeline(line, master, () => line.destroy());
  }).listen(0, LOOPBACK);
  onCleanUp(() => gateway.close());
  await once(gateway, "listening");
  return (gateway.address() as AddressInfo).port;
}

const topics = (messages) => messages.map(({ topic }) => topic).sort();

describe("the example", () => {
  afterEach(cleanUp);

  it("First reading reads at once", async () => {
    const flow = await deploy(new Example(1));
    const { meter, payload, units, missing } = await flow.first("Reading");
    assert.deepEqual(meter, { name: "main", address: 1, model: "integra-ci3" });
    assert.ok(payload.voltageL1N > 207 && payload.voltageL1N < 253);
    assert.equal(units.activeEnergyImport, "kWh");
    assert.deepEqual(missing, {});

    await flow.press("Read now", { pressed: true });
    await flow.first("Reading", (msg) => msg.pressed);
    assert.deepEqual(flow.all("Errors"), []);
  });

  it("Commission a line finds, identifies and checks five meters", async () => {
    const flow = await deploy(new Example(2));
    const { found } = (await flow.first("Found")).payload;
    assert.deepEqual(
      found.map(({ address }) => address),
      [1, 2, 3, 4, 5],
    );

    const identities = await flow.some("Identity", 5);
    ["integra-ci3", "integra-ci1", "frako-ema1496", "em26-96", "legrand-04686"].forEach((model, index) => {
      assert.ok(identities.find(({ meter }) => meter.address === index + 1)!.payload.candidates.includes(model), model);
    });
    const findings = (await flow.some("Findings", 5)).flatMap(({ payload }) => payload.findings);
    assert.deepEqual(
      findings.filter(({ severity }) => severity === "error"),
      [],
    );
    assert.deepEqual(flow.all("Errors"), []);
  });

  it("Commission a line needs no meter list", async () => {
    const example = new Example(2);
    await behindGateway(example, "--meter 9:em26-96");
    example.bus.meters = [];
    const flow = await deploy(example);
    assert.equal((await flow.first("Identity")).payload.model, "em26-96");
    assert.equal((await flow.first("Findings")).meter.address, 9);
  });

  it("Back up and restore settings undoes a change", async () => {
    const flow = await deploy(new Example(3));
    const original = (await flow.first("Settings")).payload;
    assert.equal(original.demandPeriod, 60);

    await flow.press("Back up");
    await flow.first("Backed up");
    assert.deepEqual(JSON.parse(flow.file("main-settings.json")), original);

    await flow.press("Change a setting");
    assert.deepEqual((await flow.first("Changed")).payload, { demandPeriod: 30 });

    await flow.press("Preview the restore");
    assert.deepEqual((await flow.first("Would change")).wouldChange, ["demandPeriod"]);

    await flow.press("Restore");
    const restored = await flow.first("Restored");
    assert.deepEqual([restored.changed, restored.payload], [["demandPeriod"], original]);
    assert.deepEqual(flow.all("Errors"), []);
  });

  describe("Billing log to CSV", () => {
    function rowsOf(flow: Awaited<ReturnType<typeof deploy>>): Record<string, string>[] {
      const files = readdirSync(path.join(flow.red.userDir, "meter-data"));
      return files.flatMap((name) => parse(flow.file(name), { bom: true, columns: true }));
    }

    it("writes one header, also across a redeploy, and leaves a value that a meter lacks empty", async () => {
      const example = new Example(4);
      const flow = await deploy(example);
      await flow.some("Logged", 3);
      await flow.red.deploy(example.flows);
      await flow.some("Logged", 6);

      const rows = rowsOf(flow);
      assert.deepEqual([...new Set(rows.map(({ meter }) => meter))].sort(), ["kitchen", "main", "workshop"]);
      for (const row of rows) assert.ok(Number(row.import_kWh) > 0 && Date.parse(row.time!) > 0, JSON.stringify(row));
      const kitchen = rows.find(({ meter }) => meter === "kitchen")!;
      assert.deepEqual([kitchen.export_kWh, kitchen.note], ["", "activeEnergyExport: unsupported"]);
      assert.deepEqual(flow.all("Errors"), []);
    });

    it("keeps names as text, and gives a silent meter an empty row each time", async () => {
      const example = new Example(4);
      const names = ["=1+1", 'Flat "A", Süd', "1-2", "Mar-1", "@home", "silent"];
      const served = [1, 2, 3, 4, 5].map((at) => `--meter ${at}:integra-ci3 --set ${at}:activeEnergyImport=${at}.5`);
      await behindGateway(example, served.join(" "));
      example.bus.meters = names.map((name, index) => ({ name, address: index + 1, model: "integra-ci3" }));
      const flow = await deploy(example);
      await flow.some("Logged", 6);
      await flow.press("Each quarter hour");
      await flow.some("Logged", 12);

      const rows = rowsOf(flow);
      assert.deepEqual(Object.fromEntries(rows.map((row) => [row.meter, row.import_kWh])), {
        "'=1+1": "1.5",
        'Flat "A", Süd': "2.5",
        "'1-2": "3.5",
        "'Mar-1": "4.5",
        "'@home": "5.5",
        silent: "",
      });
      const gaps = rows.filter(({ meter }) => meter === "silent");
      assert.ok(gaps.length >= 2);
      for (const gap of gaps)
        assert.match(`${gap.import_kWh}${gap.export_kWh}${gap.note}`, /^(TIMEOUT|METER_OFFLINE)$/);
    });
  });

  describe("Monthly demand reset", () => {
    const recordsOf = (flow) =>
      flow
        .file("demand-peaks.jsonl")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));

    it("resets on the first of the month, not at a deploy or another midnight, and keeps the peaks", async () => {
      const flow = await deploy(new Example(5));
      const peaks = await flow.some("Peaks", 2);
      await flow.press("Each midnight", { payload: new Date(2026, 0, 31).getTime() });
      // A reset would overtake these reads on the bus.
      await flow.press("Show the peaks");
      await flow.some("Peaks", 4);
      assert.deepEqual(flow.all("Kept"), []);

      await flow.press("Each midnight", { payload: new Date(2026, 1, 1).getTime() });
      await flow.some("Kept", 2);
      assert.equal(recordsOf(flow).length, 2);
      for (const { meter, before, after } of recordsOf(flow)) {
        assert.ok(
          before.activePowerDemandMax >= peaks.find(({ topic }) => topic === meter)!.payload.activePowerDemandMax,
        );
        assert.ok(after.activePowerDemandMax < before.activePowerDemandMax, meter);
      }
      assert.deepEqual(flow.all("Errors"), []);
    });

    it("keeps the peaks when the reset itself fails", async () => {
      const example = new Example(5);
      await behindGateway(example, "--meter 1:integra-ci3 --meter 4:em26-96 --set 1:activePowerDemandMax=41500");
      example.bus.port = await gatewayThatLosesWrites(Number(example.bus.port));
      const flow = await deploy(example);
      await flow.press("Reset now");
      await flow.some("Kept", 2);
      const record = recordsOf(flow).find(({ meter }) => meter === "main");
      assert.equal(record.before.activePowerDemandMax, 41500);
      assert.match(record.error, /^(OUTCOME_UNKNOWN|VERIFY_FAILED)$/);
    });
  });

  describe("Offline alarm", () => {
    it("is silent for meters that are online, and sounds for its test buttons", async () => {
      const flow = await deploy(new Example(6));
      assert.deepEqual(topics(await flow.some("State", 3)), ["kitchen", "main", "workshop"]);
      for (const button of ["Test: goes offline", "Test: goes offline", "Test: returns"]) await flow.press(button);
      assert.deepEqual(
        (await flow.some("Alarm", 2)).map(({ payload }) => payload),
        ["test meter is offline: This is a test.", "test meter is back online."],
      );
    });

    it("raises one alarm when a meter goes, and clears it on its return", async () => {
      const example = new Example(6);
      const { simulator, start } = await behindGateway(example, "--meter 1:integra-ci3");
      example.bus.meters = [{ name: "main", address: 1, model: "integra-ci3" }];
      const flow = await deploy(example);
      await flow.first("State");
      await simulator.stop();
      await flow.first("Alarm");
      await start();
      const alarms = await flow.some("Alarm", 2);
      assert.deepEqual(
        alarms.map(({ topic, alarm }) => [topic, alarm]),
        [
          ["main", true],
          ["main", false],
        ],
      );
    });
  });

  it("Metasys N2 reads, pings and resets", async () => {
    const flow = await deploy(new Example(9));
    const readings = await flow.some("Reading", 3);
    assert.deepEqual(topics(readings), ["hvac", "lighting", "main"]);
    for (const { payload, units } of readings)
      assert.ok(payload.activeEnergyImport > 0 && units.activeEnergyImport === "kWh");

    await flow.press("Ping each meter");
    assert.deepEqual(
      (await flow.some("Answer", 3)).map(({ payload }) => payload.online),
      [true, true, true],
    );
    await flow.press("Clear highest demand");
    const { before, after } = (await flow.first("Before and after")).payload;
    assert.ok(after.activePowerDemandMax < before.activePowerDemandMax);
    assert.deepEqual(flow.all("Errors"), []);
  });
});
