import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import {
  assertLiteralReadings,
  Cable,
  cleanUp,
  FIVE_METERS,
  FOUR_KEYS,
  freePort,
  LOOPBACK,
  NodeRed,
  readFlow,
  startPymodbusRtu,
  startPymodbusTcp,
  startServer,
  startSimulator,
  tempDir,
} from "./support";

function startSer2net(port: number, serialPath: string) {
  const config = path.join(tempDir("ser2net"), "ser2net.yaml");
  writeFileSync(
    config,
    `connection: &line
  accepter: tcp,${LOOPBACK},${port}
  connector: serialdev,${serialPath},9600n81,local
  options:
    kickolduser: true
`,
  );
  return startServer(port, "ser2net", ["-n", "-u", "-c", config]);
}

/** Each prepares what stands behind the gateway, and gives a way to start the gateway itself. */
const GATEWAYS = [
  {
    name: "pymodbus as a Modbus TCP gateway",
    transport: "tcp",
    prepare: async (port: number) => () => startPymodbusTcp(port),
  },
  {
    name: "ser2net before a pymodbus RTU slave",
    transport: "rtu-tcp",
    async prepare(port: number) {
      const cable = await new Cable().plugIn();
      await startPymodbusRtu(cable.meterEnd);
      return () => startSer2net(port, cable.busEnd);
    },
  },
];

for (const { name, transport, prepare } of GATEWAYS) {
  describe(name, () => {
    afterEach(cleanUp);

    it("gives the five meters' values, reports the gateway's loss, and resumes on its return", async () => {
      const port = await freePort();
      const startGateway = await prepare(port);
      const gateway = await startGateway();
      const bus = { transport, host: LOOPBACK, port, meters: FIVE_METERS };
      const red = await NodeRed.start({ flows: readFlow(bus, { values: FOUR_KEYS, interval: 0.5 }) });
      await assertLiteralReadings(red);
      assert.deepEqual(red.messages("errors"), []);

      await gateway.stop("SIGKILL");
      await red.message("errors", (msg) => msg.error.code === "PORT_UNAVAILABLE");

      red.forget();
      await startGateway();
      await assertLiteralReadings(red);
    });
  });
}

describe("Metasys N2", () => {
  afterEach(cleanUp);

  const LINKS = {
    "a pty": async (cable: Cable) => ({ transport: "serial", path: cable.busEnd }),
    async ser2net(cable: Cable) {
      const port = await freePort();
      await startSer2net(port, cable.busEnd);
      return { transport: "rtu-tcp", host: LOOPBACK, port };
    },
  };

  for (const [name, open] of Object.entries(LINKS)) {
    it(`reads a Ci3 over ${name}, also after the meter is power-cycled`, async () => {
      const values = { voltageL1N: 230.5, activePower: 12500, activeEnergyImport: 123456.5 };
      const pins = Object.entries(values).map(([key, value]) => `--set 7:${key}=${value}`);
      const flags = `--protocol n2 --frozen --meter 7:integra-ci3 ${pins.join(" ")}`;
      const cable = await new Cable().plugIn();
      const simulator = await startSimulator({ serial: cable.meterEnd }, flags);
      const bus = { ...(await open(cable)), protocol: "n2", meters: [{ name: "m", address: 7, model: "integra-ci3" }] };
      const red = await NodeRed.start({ flows: readFlow(bus, { values: Object.keys(values) }) });

      await red.inject("go");
      assert.deepEqual((await red.message("out")).payload, values);

      await simulator.stop();
      await startSimulator({ serial: cable.meterEnd }, flags);
      await red.inject("go");
      assert.deepEqual((await red.firstMessages("out", 2))[1]!.payload, values);
      assert.deepEqual(red.messages("errors"), []);
    });
  }
});
