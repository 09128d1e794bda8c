import assert from "node:assert/strict";
import fc from "fast-check";
import { rtuFrame } from "../../src/protocol/modbus/crc";
import { bytes, connect, spaced } from "./support";

const VOLTS = "01 04 00 00 00 02 71 CB";
const PING = "01 08 00 00 AA 55 5E 94";
const CHARACTER_MS = 10 / 9.6;

describe("the simulated line", () => {
  it("takes the wire time of both frames and the meter's latency, then leaves no timer", async () => {
    const master = await connect(["integra-ci3"]);
    await master.ask("04 0000 0050");
    assert.equal(master.chunks.at(-1).time.toFixed(3), (40 + (8 + 165) * CHARACTER_MS).toFixed(3));
    assert.equal(master.chunks.length, 11);
    assert.deepEqual(master.clock.timers, []);
  });

  it("counts requests that break the silence or a model's rest", async () => {
    const { frame, send, line } = await connect(["integra-ci3", "legrand-04686"]);
    const exchangeMs = 40 + 16 * CHARACTER_MS;
    await frame(PING, exchangeMs + 3.5 * CHARACTER_MS);
    await frame(PING, exchangeMs + 3.4 * CHARACTER_MS);
    assert.equal(line.counts.silenceViolations, 0);
    await frame(PING, exchangeMs + 24);
    await send(rtuFrame(2, bytes("03 0300 0001")));
    assert.deepEqual(line.counts, { requests: 4, silenceViolations: 1, restViolations: 1, collisions: 0, opens: 1 });
  });

  it("joins a request that comes in pieces, unless a silence parts them", async () => {
    const { frame, line } = await connect(["integra-ci3"], { record: true });
    await frame(PING.slice(0, 8), 1);
    assert.equal(await frame(PING.slice(8)), PING);
    await frame(PING.slice(0, 8), 50);
    assert.equal(await frame(PING.slice(8)), "");
    assert.deepEqual(
      line.requests.map((request) => [request.time, spaced(request.bytes)]),
      [[0, PING]],
    );
  });

  it("holds a meter's later replies behind its late one, but not another meter's", async () => {
    const { frame, ask, line } = await connect(["integra-ci3", "integra-ci3"]);
    line.next({ delayMs: 1000 });
    assert.equal(await frame(PING, 100), "");
    assert.equal(await frame(VOLTS, 100), "");
    assert.equal(await ask("08 0000 1234", 2), "08 00 00 12 34");
    assert.match(await frame("", 1000), new RegExp(`^${PING} 01 04 04`));
  });

  it("lets a hook lose, drop, refuse, replace or split one exchange", async () => {
    const master = await connect(["em26-96"]);
    const { ask, line, meter } = master;
    for (const [intervention, reply, resets] of [
      [{ lose: true }, "", undefined],
      [{ refuse: 4 }, "86 04", undefined],
      [{ drop: true }, "", 1],
      [{ replace: bytes("01 AB CD 00 00") }, "AB CD", 2],
      [{ splitAt: [3], gapMs: 20 }, "06 30 05 00 01", 3],
    ]) {
      line.next(intervention);
      assert.equal(await ask("06 3005 0001"), reply);
      assert.equal(meter.resetCounts.demandMax, resets);
    }
    const [first, second] = master.chunks;
    assert.deepEqual([first.chunk.length, Math.round(second.time - first.time)], [3, 20]);
  });

  it("can be unplugged in mid-reply, and refuses to open until it is back", async () => {
    const master = await connect(["integra-ci3"]);
    master.line.next({ unplugAfter: 3 });
    assert.equal(await master.frame(PING), "01 08 00");
    assert.equal(master.lost, 1);
    await assert.rejects(master.open(), /unplugged/);
    master.line.plugIn();
    await master.open();
    assert.equal(await master.frame(PING), PING);
  });

  it("swallows everything when half-open, until there is a new connection", async () => {
    const master = await connect(["integra-ci3"], { remote: true });
    master.line.halfOpen();
    assert.equal(await master.frame(PING), "");
    assert.equal(master.lost, 0);
    await master.open();
    assert.equal(await master.frame(PING), PING);
  });

  it("runs no timer once closed, yet gives a reply that is still on its way to the next link", async () => {
    const master = await connect(["integra-ci3"]);
    await assert.rejects(master.open(), /already open/);
    await master.frame(PING, 10);
    await master.link.close();
    assert.deepEqual(master.clock.timers, []);
    await master.open();
    assert.equal(await master.frame(""), PING);
  });

  it("speaks Modbus TCP as a gateway", async () => {
    const { frame, line } = await connect(["em26-96"], { framing: "tcp" });
    assert.equal(await frame("12 34 00 00 00 06 01 04 00 0B 00 01"), "12 34 00 00 00 05 01 04 02 00 4E");
    line.faults.gatewayTimeoutMs = 200;
    assert.equal(await frame("12 35 00 00 00 06 09 04 00 0B 00 01"), "12 35 00 00 00 03 09 84 0B");
  });

  for (const options of [{}, { framing: "tcp" }, { protocol: "n2" }]) {
    it(`survives any bytes with ${JSON.stringify(options)}`, async () => {
      const { link, line, clock } = await connect(["integra-ci3", "em26-96", "legrand-04686"], options);
      const pdus = fc.tuple(fc.constantFrom(3, 4, 6, 8, 16), fc.uint8Array({ maxLength: 10 }));
      const frames = fc.tuple(fc.integer({ min: 0, max: 3 }), pdus).map(([address, [fn, data]]) => {
        if (options.protocol) return Buffer.from(`>0${address}${Buffer.from(data).toString("hex")}\r`);
        if (options.framing) return Buffer.from([0, 1, 0, 0, 0, data.length + 2, address, fn, ...data]);
        return rtuFrame(address, Buffer.from([fn, ...data]));
      });
      for (const data of fc.sample(fc.oneof(frames, fc.uint8Array()), { seed: 1, numRuns: 1500 })) {
        link.write(Buffer.from(data));
        clock.time += 100;
      }
      assert.ok(line.counts.requests > 100);
    });
  }
});
