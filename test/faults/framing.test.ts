import assert from "node:assert/strict";
import { assertReadsTrue, codeOf, EVERY_LINE, itOn, MODBUS, N2, RTU, warmedUp } from "../support/lines";
import { bytesOf, rig } from "../support/rig";

describe("an adapter that echoes", () => {
  itOn([...RTU, ...N2], "needs no setting and costs no request", async (make) => {
    const line = await warmedUp(make);
    line.sim.faults.echo = true;
    await assertReadsTrue(line);
    assert.equal(line.sent().length, 3);
  });

  itOn([...RTU, ...N2], "does not make a ping succeed, even as the first traffic", async (make) => {
    const line = make([{ model: "integra-ci3", actual: null }, "integra-ci3"]);
    line.sim.faults.echo = true;
    const pings = [];
    for (const address of [1, 2, 1]) pings.push((await line.run(line.line.find(address).ping())).online);
    assert.deepEqual(pings, [false, true, false]);
  });

  itOn(RTU, "is noticed within a minute when it starts later, though only pings are sent", async (make) => {
    const line = await warmedUp(make);
    line.sim.faults.echo = line.sim.meter(1).faults.dead = true;
    await line.clock.advance(60_000);
    assert.equal((await line.run(line.meter.ping())).online, false);
  });

  itOn(RTU, "does not confirm a function 06 write, even as the first traffic", async (make) => {
    const line = make(["em26-96"]);
    line.sim.faults.echo = true;
    const write = () =>
      line.meter.operate(undefined, (session) => session.write({ fn: 6, address: 0x1103, words: [5] }));
    line.sim.next({ lose: true }, ({ pdu }) => pdu[0] === 6);
    assert.equal(await codeOf(line.run(write())), "OUTCOME_UNKNOWN");
    assert.equal(await codeOf(line.run(write())), "no error");
  });

  itOn(RTU, "is not assumed: without one, a first function 06 write is confirmed", async (make) => {
    const line = make(["em26-96"]);
    await line.run(line.meter.operate(undefined, (session) => session.write({ fn: 6, address: 0x1103, words: [5] })));
    assert.deepEqual(
      line.sim.requests.map(({ pdu }) => pdu[0]),
      [4, 6],
    );
  });
});

describe("a damaged line", () => {
  for (const fault of ["strayBefore", "strayAfter"]) {
    itOn([...RTU, ...N2], `is read in spite of ${fault} on every reply`, async (make) => {
      const line = await warmedUp(make);
      line.sim.faults[fault] = true;
      for (let round = 0; round < 10; round++) await assertReadsTrue(line);
      assert.ok(line.line.stats().strayBytes >= 30);
    });
  }

  for (const [fault, lines] of [
    ["cut", EVERY_LINE],
    ["badCrc", [...RTU, ...N2]],
    ["badTcpLength", [MODBUS[2]]],
    ["staleTransaction", [MODBUS[2]]],
  ]) {
    itOn(lines, `is read in spite of ${fault}`, async (make) => {
      const line = await warmedUp(make);
      line.sim.faults[fault] = { every: 5 };
      for (let round = 0; round < 10; round++) await assertReadsTrue(line);
      assert.ok(line.line.stats().meters[0].retries >= 3);
    });
  }

  it("does not sit out an EM26's time-out after a bad CRC", async () => {
    const line = rig(["em26-96"]);
    await line.read(1, "frequency");
    line.sim.next({ replace: (reply) => Buffer.concat([reply.subarray(0, -1), Buffer.of(reply.at(-1) ^ 1)]) });
    const before = line.clock.now();
    await line.read(1, "frequency");
    assert.ok(line.clock.now() - before < 200);
  });

  itOn(EVERY_LINE, "gives the exact value from a reply split anywhere, 25 ms apart", async (make) => {
    const line = await warmedUp(make);
    const offsets = Array.from({ length: 13 }, (_, index) => index + 1);
    for (const splitAt of [...offsets.map((offset) => [offset]), offsets]) {
      line.sim.next({ splitAt, gapMs: 25 });
      assert.deepEqual((await line.read(1, "voltageL1N")).payload, { voltageL1N: 231.5 });
    }
    assert.equal(line.sent().length, 14);
  });

  itOn(MODBUS, "does not see an exception in data that looks like one", async (make) => {
    const map = { model: "own", text: "key,type,address,function\na,uint16,0,4\nb,uint16,1,4\nc,uint16,2,4" };
    const line = make(["own"], { bus: { maps: [map] } });
    line.sim.meter(1).setWords(4, 0, [0x0184, 0x02c2, 0xc100]);
    for (const intervention of [{ splitAt: [3, 8], gapMs: 25 }, { replace: (reply) => reply.subarray(0, -1) }]) {
      line.sim.next(intervention);
      assert.deepEqual((await line.read(1)).payload, { a: 388, b: 706, c: 49408 });
    }
    assert.equal(line.line.stats().meters[0].refusals, 0);
  });

  it("finds a reply behind stray bytes that look like the start of a long one", async () => {
    const line = await warmedUp(rig);
    line.sim.next({ replace: (reply) => Buffer.concat([bytesOf("01 04 FA"), reply]) });
    await assertReadsTrue(line);
    assert.equal(line.sent().length, 3);
  });

  it("does not wait for ever for a rest that noise never grants", async () => {
    const line = rig([{ model: "integra-ci3", pauseMs: 100 }]);
    line.sim.faults.noise = true;
    assert.equal(await codeOf(line.read(1)), "BAD_FRAME");
  });

  it("is read at the first try after hundreds of polls that got only garbage", async () => {
    const line = await warmedUp(rig);
    line.sim.intercept = () => ({ replace: bytesOf("FF FE 55 AA 77") });
    for (let poll = 0; poll < 300; poll++) assert.equal(await codeOf(line.read(1, "voltageL1N")), "BAD_FRAME");
    assert.ok(line.line.bus.memory.modbus.ledger(1).runs.length < 12, "the list of owed replies is bounded");
    line.sim.intercept = undefined;
    await assertReadsTrue(line);
  });

  itOn([...RTU, ...N2], "ends in BAD_FRAME with a hint under endless noise, and recovers", async (make) => {
    const line = await warmedUp(make);
    line.sim.faults.noise = true;
    await assert.rejects(line.read(1), { code: "BAD_FRAME", message: /rate and parity.*A and B.*termination/ });
    await line.clock.advance(10_000);
    assert.equal(line.line.bus.trace.entries().length, 200);
    line.sim.faults.noise = false;
    await assertReadsTrue(line);
  });
});
