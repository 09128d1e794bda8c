import assert from "node:assert/strict";
import { assertReadsTrue, codeOf, EVERY_LINE, itOn, warmedUp } from "../support/lines";
import { rig } from "../support/rig";

const REMOTE = EVERY_LINE.filter(({ transport }) => transport !== "serial");

describe("a port that is not there", () => {
  itOn(EVERY_LINE, "is an error at start, costs one timer, and is found within a second", async (make) => {
    const line = make(["integra-ci3"]);
    line.sim.unplug();
    assert.equal(await codeOf(line.read(1)), "PORT_UNAVAILABLE");
    await line.clock.advance(60_500);
    assert.equal(line.clock.timers.length, 1);
    line.sim.plugIn();
    await line.clock.advance(1000);
    assert.equal(await codeOf(line.read(1, "frequency")), "no error");
  });

  itOn(EVERY_LINE, "fails all waiting work when it goes in mid-reply, and reading resumes", async (make) => {
    const line = await warmedUp(make, 2);
    line.sim.next({ unplugAfter: 4 });
    const reads = line.line.meters.map((meter) => codeOf(meter.read(["currentL1"])));
    assert.deepEqual(await line.run(Promise.all(reads)), ["PORT_UNAVAILABLE", "PORT_UNAVAILABLE"]);
    line.sim.plugIn();
    await line.clock.advance(1000);
    await assertReadsTrue(line);
  });

  it("never sends a write later that failed meanwhile", async () => {
    const line = await warmedUp(rig);
    line.sim.unplug();
    const write = line.meter.operate(undefined, (session) => session.write({ fn: 16, address: 2, words: [0x4270, 0] }));
    assert.equal(await codeOf(line.run(write)), "PORT_UNAVAILABLE");
    line.sim.plugIn();
    await line.clock.advance(60_000);
    assert.deepEqual([line.sim.connected, line.sent()], [true, []]);
  });

  it("has an offline meter probed as soon as it returns", async () => {
    const line = await warmedUp(rig);
    line.sim.meter(1).faults.dead = true;
    await codeOf(line.read(1));
    await line.clock.advance(70_000);
    line.sim.unplug();
    await line.clock.advance(0);
    assert.equal(await codeOf(line.read(1)), "PORT_UNAVAILABLE");
    line.sim.meter(1).faults.dead = false;
    line.sim.plugIn();
    await line.clock.advance(1500);
    await assertReadsTrue(line);
  });
});

describe("a gateway that goes half-open", () => {
  itOn(REMOTE, "is connected to again, and the read succeeds", async (make) => {
    const line = await warmedUp(make, 2);
    const before = line.clock.now();
    line.sim.halfOpen();
    assert.deepEqual((await line.read(1, "frequency")).payload, { frequency: 49.75 });
    assert.ok(line.clock.now() - before < 5000);
    assert.equal(line.sim.counts.opens, 2);
  });

  itOn(REMOTE, "is read again within 5 s, however long new connections stayed mute too", async (make) => {
    const line = await warmedUp(make, 3);
    line.sim.intercept = () => (line.sim.halfOpen(), { lose: true });
    for (const address of [1, 2, 3]) assert.notEqual(await codeOf(line.read(address)), "no error");
    await line.clock.advance(200_000);
    line.sim.intercept = undefined;
    await line.clock.advance(4500);
    for (const address of [1, 2, 3]) await assertReadsTrue(line, address);
  });

  itOn(REMOTE, "is read again within 5 s, also when an unread meter still counts as online", async (make) => {
    const line = await warmedUp(make, 2);
    line.sim.intercept = () => (line.sim.halfOpen(), { lose: true });
    assert.equal(await codeOf(line.read(1)), "TIMEOUT");
    await line.clock.advance(200_000);
    line.sim.intercept = undefined;
    await line.clock.advance(4500);
    await assertReadsTrue(line);
  });
});

describe("a gateway that hangs up between requests", () => {
  itOn(REMOTE, "is connected to again at once, and costs no reading", async (make) => {
    const line = await warmedUp(make);
    for (const idleMs of [0, 60_000]) {
      await line.clock.advance(idleMs);
      line.sim.disconnect();
      await assertReadsTrue(line);
    }
    assert.equal(line.sim.counts.opens, 3);
  });

  itOn(REMOTE, "is tried only each second if it hangs up on every new connection", async (make) => {
    const line = await warmedUp(make);
    for (let ms = 0; ms < 3000; ms += 100) {
      if (line.sim.connected) line.sim.disconnect();
      await line.clock.advance(100);
    }
    assert.equal(line.sim.counts.opens, 4);
  });
});

describe("closing a bus", () => {
  it("lets the exchange on the wire end, cancels the rest and leaves no timer", async () => {
    const line = await warmedUp(rig, 2);
    const reads = line.line.meters.map((meter) => codeOf(meter.read()));
    await line.clock.advance(20);
    await line.run(line.line.close());
    assert.deepEqual(await Promise.all([...reads, codeOf(line.meter.read())]), Array(3).fill("CANCELLED"));
    assert.deepEqual([line.sent().length, line.clock.timers, line.sim.connected], [1, [], false]);
  });

  it("ends within Node-RED's limit even if protected work does not", async () => {
    const line = await warmedUp(rig);
    const endless = line.meter.operate(undefined, (session) =>
      session.job.protect(async () => {
        for (;;) await session.readWords({ fn: 4, address: 0, words: 2 });
      }),
    );
    const outcome = codeOf(endless);
    await line.clock.advance(100);
    await line.run(line.line.close(), 11_000);
    assert.equal(await outcome, "PORT_UNAVAILABLE");
  });
});
