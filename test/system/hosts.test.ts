import assert from "node:assert/strict";
import { once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SerialPort } from "serialport";
import {
  assertLiteralReadings,
  Cable,
  cleanUp,
  FIVE_METERS,
  FOUR_KEYS,
  installed,
  nodeBinary,
  NodeRed,
  onCleanUp,
  PACKAGE_NAME,
  Program,
  readFlow,
  run,
  startPymodbusRtu,
  WINDOWS_PATH_ENV,
} from "./support";

const ECHO = path.join(__dirname, "support", "echo-port.js");
const READ_PATHS = { Unix: {}, Windows: WINDOWS_PATH_ENV };
/** Many more than the garbage collector's own wake-ups could carry through. */
const ROUNDS = 100;

async function openFarEnd(cable: Cable) {
  const port = new SerialPort({ path: cable.meterEnd, baudRate: 9600 });
  await once(port, "open");
  const heard: number[] = [];
  port.on("data", (bytes) => heard.push(...bytes));
  const close = () => new Promise((resolve) => port.close(resolve));
  onCleanUp(close);
  return { heard, close, write: (byte: number) => port.write([byte]) };
}

describe("a serial port on each Node", () => {
  afterEach(cleanUp);

  it("is tried on a Node 26 that leaves promises waiting after a native callback", async () => {
    const [major, minor] = (await run(await nodeBinary(26), ["-p", "process.versions.node"])).split(".").map(Number);
    assert.ok(major === 26 && minor >= 4, `${major}.${minor}`);
  });

  for (const [readPath, env] of Object.entries(READ_PATHS)) {
    for (const major of [20, 24, 26] as const) {
      it(`opens, echoes, is lost and closes with no timer to help: Node ${major}, ${readPath} path`, async () => {
        const cable = await new Cable().plugIn();
        const farEnd = await openFarEnd(cable);
        const echo = new Program(await nodeBinary(major), [ECHO, PACKAGE_NAME, cable.busEnd], {
          cwd: await installed(4),
          env: { ...process.env, ...env },
          stdio: "pipe",
        });
        await echo.untilOutput(/opened/);
        const sent = Array.from({ length: ROUNDS }, (_, round) => round);
        for (const byte of sent) {
          // Lets the last write's callback pass, which would run the promises too.
          await sleep(10);
          farEnd.write(byte);
          await echo.until(`echo ${byte}`, () => farEnd.heard.length > byte);
        }
        assert.deepEqual(farEnd.heard, sent);

        await farEnd.close();
        await cable.unplug();
        await echo.untilOutput(/closed/);
        assert.equal(echo.output, "refused\nopened\nlost\nclosed\n");
      });
    }

    for (const nodeMajor of [24, 26] as const) {
      it(`reads five meters from pymodbus in Node-RED 5, across a redeploy: Node ${nodeMajor}, ${readPath} path`, async () => {
        const cable = await new Cable().plugIn();
        await startPymodbusRtu(cable.meterEnd);
        const flows = readFlow({ path: cable.busEnd, meters: FIVE_METERS }, { values: FOUR_KEYS });
        const red = await NodeRed.start({ flows, version: 5, nodeMajor, env });
        assert.match(red.log, new RegExp(`Node.js +version: v${nodeMajor}\\.`));
        await red.inject("go");
        await assertLiteralReadings(red);

        await red.deploy(flows);
        red.forget();
        await red.inject("go");
        await assertLiteralReadings(red);
      });
    }
  }
});
