import assert from "node:assert/strict";
import dns from "node:dns";
import { once } from "node:events";
import { createServer, Socket } from "node:net";
import { mock } from "node:test";
import { tcpTransport } from "../../src/transport/tcp";
import { FakeClock } from "../support/fake-clock";

const LOOPBACK = "127.0.0.1";
const HOST = "gateway.invalid";
const listener = { onData() {}, onLost() {} };

describe("connecting to a host by its name", () => {
  let clock, server, port;

  function lookUpTakes(ms, error = null) {
    return mock.method(dns, "lookup", (_host, { all }, callback) => {
      const answer = all ? [[{ address: LOOPBACK, family: 4 }]] : [LOOPBACK, 4];
      clock.after(ms, () => callback(error, ...answer));
    }).mock;
  }

  /** Moves the clock just so far, and leaves the rest to the real socket. */
  async function opened(transport, afterMs) {
    const [link] = await Promise.all([transport.open(listener), clock.advance(afterMs)]);
    return link;
  }

  beforeEach(async () => {
    clock = new FakeClock();
    server = createServer((socket) => socket.on("error", () => undefined)).listen(0, LOOPBACK);
    await once(server, "listening");
    ({ port } = server.address());
  });

  afterEach(() => {
    mock.restoreAll();
    server.close();
  });

  it("waits for a look-up of 5 s, and leaves no limit running", async () => {
    lookUpTakes(5000);
    const link = await opened(tcpTransport(HOST, port, clock), 5000);
    assert.deepEqual(clock.timers, []);
    await link.close();
  });

  for (const [host, limitMs] of [
    [HOST, 8000],
    [LOOPBACK, 3000],
  ]) {
    it(`gives a silent ${host} 3 s from when its address is known`, async () => {
      lookUpTakes(5000);
      mock.method(Socket.prototype, "connect", ({ lookup }) => host === HOST && lookup(host, {}, () => undefined));
      await assert.rejects(clock.run(tcpTransport(host, port, clock).open(listener)), /no answer to the connection/);
      assert.equal(clock.now(), limitMs);
    });
  }

  it("names a look-up that hangs, starts no second one beside it, and uses its answer however late", async () => {
    const lookUps = lookUpTakes(30_000);
    const transport = tcpTransport(HOST, port, clock);
    for (const failsAt of [12_000, 24_000]) {
      await assert.rejects(clock.run(transport.open(listener)), /no answer to the look-up of its name/);
      assert.equal(clock.now(), failsAt);
    }
    await clock.advance(7000);
    await (await transport.open(listener)).close();
    assert.equal(lookUps.callCount(), 1);
  });

  it("asks anew for each connection, after a failure too", async () => {
    const transport = tcpTransport(HOST, port, clock);
    lookUpTakes(10, new Error("getaddrinfo ENOTFOUND"));
    await assert.rejects(opened(transport, 10), /ENOTFOUND/);
    mock.restoreAll();
    const lookUps = lookUpTakes(10);
    await (await opened(transport, 10)).close();
    await (await opened(transport, 10)).close();
    assert.equal(lookUps.callCount(), 2);
  });

  it("gives up a look-up at once when the link is no longer wanted, and does not connect later", async () => {
    lookUpTakes(5000);
    const unwanted = new AbortController();
    const transport = tcpTransport(HOST, port, clock);
    const opening = transport.open({ ...listener, signal: unwanted.signal });
    unwanted.abort();
    await assert.rejects(clock.run(opening), /no longer wanted/);
    assert.equal(clock.now(), 0);
    await clock.advance(5000);
    assert.deepEqual(clock.timers, []);
    await assert.rejects(transport.open({ ...listener, signal: unwanted.signal }), { name: "AbortError" });
  });
});
