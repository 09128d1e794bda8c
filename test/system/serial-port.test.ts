import assert from "node:assert/strict";
import { readdirSync, readlinkSync, realpathSync, symlinkSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { mock } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { serialTransport } from "../../src/transport/serial";
import { Cable, cleanUp, NodeRed, onCleanUp, Program, readFlow, run, startSimulator, tempDir } from "./support";

const meters = [{ name: "main", address: 1, model: "integra-ci3" }];
const POLL = { values: ["voltageL1N"], interval: 0.2 };
const isPortError = (msg) => msg.error.code === "PORT_UNAVAILABLE";

function startMeter(cable: Cable) {
  return startSimulator({ serial: cable.meterEnd }, "--frozen --meter 1:integra-ci3 --set 1:voltageL1N=230.2");
}

async function assertReads(red: NodeRed) {
  red.forget();
  assert.equal((await red.message("out")).payload.voltageL1N, 230.2);
}

/** A spinning reader takes all the CPU it can get; waiting for a port takes next to none. */
async function assertIdle(red: NodeRed) {
  await red.until("the CPU to be idle", async () => {
    const before = await red.usage();
    await sleep(1000);
    return (await red.usage()).cpuMs - before.cpuMs < 100;
  });
}

function openPtys(red: NodeRed) {
  const folder = `/proc/${red.program.child.pid}/fd`;
  const targets = readdirSync(folder).map((fd) => {
    try {
      return readlinkSync(path.join(folder, fd));
    } catch {
      return "closed meanwhile";
    }
  });
  return targets.filter((target) => target.startsWith("/dev/pts/"));
}

async function lockWithTwoStopBits(cable: Cable, locking: string) {
  const program = new Program("sh", ["-c", `exec 3<>"$0"; stty 2400 cstopb <&3; ${locking}`, cable.busEnd]);
  await program.untilOutput(/locked/);
  assert.match(await settingsOf(cable), /speed 2400[^]* cstopb/);
  return program;
}

function settingsOf(cable: Cable) {
  return run("stty", ["-F", cable.busEnd, "-a"]);
}

function openPort(cable: Cable) {
  const transport = serialTransport(cable.busEnd, { baudRate: 9600, parity: "none", stopBits: 1 });
  return transport.open({ onData() {}, onLost() {} });
}

describe("a serial port's life cycle", () => {
  afterEach(cleanUp);

  it("reports a port that is missing at start, waits idly, and reads once it appears", async () => {
    const cable = new Cable();
    const red = await NodeRed.start({ flows: readFlow({ path: cable.busEnd, meters }, POLL) });
    const { error } = await red.message("errors", isPortError);
    assert.ok(error.message.includes(cable.busEnd), error.message);
    await assertIdle(red);

    await startMeter(await cable.plugIn());
    await assertReads(red);
  });

  it("lets go of a port that vanishes in mid-reply, spins no reader, and reads again on its return", async () => {
    const cable = await new Cable().plugIn();
    // The start of a reply and then no end of bytes, so that the reader is busy at the moment the pty goes.
    const endlessReply = `exec 3<>"$0"; head -c 8 <&3 >/dev/null; printf '\\1\\3\\4' >&3; echo replying; cat /dev/zero >&3`;
    const meter = new Program("sh", ["-c", endlessReply, cable.meterEnd]);
    const red = await NodeRed.start({ flows: readFlow({ path: cable.busEnd, meters }, POLL) });
    await meter.untilOutput(/replying/);

    await cable.unplug();
    await red.message("errors", isPortError);
    await red.until("the dead pty to be closed", () => openPtys(red).length === 0);
    await assertIdle(red);
    assert.deepEqual(red.messages("out"), []);

    await startMeter(await cable.plugIn());
    await assertReads(red);
  });

  it("survives fifty redeploys with requests in flight, and leaves nothing over", async () => {
    const cable = await new Cable().plugIn();
    await startMeter(cable);
    const bus = { path: cable.busEnd, meters };
    const red = await NodeRed.start();
    const timers = async () => (await red.usage()).held.filter((kind) => kind === "Timeout").length;
    const timersAtRest = await timers();

    for (let round = 0; round < 50; round++) {
      // A changed bus restarts on every kind of deploy, and the pause moves the cut along the exchange.
      const flows = readFlow({ ...bus, name: `round ${round}` }, { values: ["measurements"], interval: 0.01 });
      await red.deploy(flows, (["full", "flows", "nodes"] as const)[round % 3]);
      await sleep((round * 37) % 300);
    }
    assert.deepEqual(red.messages("errors").filter(isPortError), []);

    await red.deploy(readFlow(bus, { values: ["voltageL1N"] }));
    red.forget();
    for (const turn of [1, 2, 3]) {
      await red.inject("go", { turn });
      await red.message("out", (msg) => msg.turn === turn);
    }
    const readings = red.messages("out").map(({ turn, payload }) => [turn, payload.voltageL1N]);
    assert.deepEqual(readings, [
      [1, 230.2],
      [2, 230.2],
      [3, 230.2],
    ]);
    assert.deepEqual(openPtys(red), [realpathSync(cable.busEnd)]);

    await red.deploy([]);
    assert.deepEqual(openPtys(red), []);
    await red.until("the timers to go", async () => (await timers()) <= timersAtRest);
    assert.doesNotMatch(red.log, /MaxListeners|Uncaught|Close timed out|Error stopping/i);
  });

  it("refuses a second bus on the same port through a symlink, and leaves the first alone", async () => {
    const cable = await new Cable().plugIn();
    await startMeter(cable);
    const first = readFlow({ path: cable.busEnd, meters }, POLL);
    const red = await NodeRed.start({ flows: first });
    await assertReads(red);

    const alias = path.join(tempDir("alias"), "by-id");
    symlinkSync(cable.busEnd, alias);
    const second = [
      { id: "bus2", type: "meter-bus", path: alias, baudRate: 2400, meters },
      { id: "read2", z: "tab", type: "meter-read", bus: "bus2", ...POLL, wires: [] },
    ];
    await red.deploy([...first, ...second], "nodes");
    const { error } = await red.message("errors");
    assert.equal(error.source.id, "read2");
    assert.match(error.message, /(another|other) .*bus/i);

    assert.equal((await run("stty", ["-F", cable.busEnd, "speed"])).trim(), "9600");
    assert.deepEqual(
      red.messages("errors").filter((msg) => msg.error.source.id === "read"),
      [],
    );
    await assertReads(red);
  });

  it("leaves the settings of another program that has locked the port, names it, and reads when it lets go", async () => {
    const cable = await new Cable().plugIn();
    await startMeter(cable);
    const other = await lockWithTwoStopBits(cable, `exec flock --no-fork "$0" sh -c 'echo locked; exec sleep 600'`);
    const settings = await settingsOf(cable);
    const red = await NodeRed.start({ flows: readFlow({ path: cable.busEnd, meters }, POLL) });
    const { error } = await red.message("errors", isPortError);
    assert.equal(await settingsOf(cable), settings);
    assert.ok(
      error.message.includes(`another program has the port (sleep, process ${other.child.pid})`),
      error.message,
    );

    await other.stop();
    await assertReads(red);
    assert.deepEqual(openPtys(red), [realpathSync(cable.busEnd)]);
  });

  it("leaves them too where the kernel does not list the lock, as in another container", async () => {
    const cable = await new Cable().plugIn();
    await lockWithTwoStopBits(cable, "flock 3; echo locked; exec sleep 600");
    const settings = await settingsOf(cable);
    const { readFile } = fs;
    mock.method(fs, "readFile", async (file, options) => (file === "/proc/locks" ? "" : readFile(file, options)));
    onCleanUp(() => mock.restoreAll());
    await assert.rejects(openPort(cable), /^Error: another program has the port, and/);
    assert.equal(await settingsOf(cable), settings);
  });

  it("says so where only serialport finds the lock, and opens a free port with no flock command", async () => {
    const cable = await new Cable().plugIn();
    const other = await lockWithTwoStopBits(cable, "flock 3; echo locked; exec sleep 600");
    const { PATH } = process.env;
    process.env.PATH = tempDir("empty");
    mock.method(fs, "readFile", () => Promise.reject(new Error("ENOENT")));
    onCleanUp(() => mock.restoreAll());
    onCleanUp(() => (process.env.PATH = PATH));
    await assert.rejects(openPort(cable), /another program has the port/);
    await other.stop();
    await (await openPort(cable)).close();
  });

  it("does not blame another program for a lock of this process", async () => {
    const cable = await new Cable().plugIn();
    const link = await openPort(cable);
    onCleanUp(() => link.close());
    await assert.rejects(openPort(cable), /another node in this Node-RED has the port/);
  });
});
