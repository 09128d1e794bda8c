import assert from "node:assert/strict";
import { sleep } from "../../../src/clock";
import { MeterError } from "../../../src/errors";
import { Scans } from "../../../src/nodes/routes/scans";
import { FakeClock } from "../../support/fake-clock";

const GUESS = { baudRate: 9600, parity: "none" };

/** Scans of a line whose devices answer at one rate only, taking 100 ms an address. */
function setUp(addresses, lineRate = GUESS) {
  const clock = new FakeClock();
  const scans = new Scans(clock);
  const asked = [];
  async function scanLeg({ from, to, rate }, signal, onProgress) {
    const found = [];
    for (let address = from; address <= to && !signal.aborted; address++) {
      asked.push(`${rate.baudRate} ${rate.parity} ${address}`);
      await sleep(clock, 100);
      const heard = rate.baudRate === lineRate.baudRate && rate.parity === lineRate.parity;
      if (heard && addresses.includes(address)) found.push({ address, model: null, candidates: [] });
      onProgress({ address, found });
    }
    return { found };
  }
  const start = (more = {}) => scans.start({ from: 1, to: 247, rate: GUESS, hunt: false, scanLeg, ...more });
  async function outcome(id) {
    for (;;) {
      const state = await clock.run(scans.follow(id));
      if (state.done) return { ...state, found: state.found.map(({ address }) => address) };
    }
  }
  return { clock, scans, asked, start, outcome };
}

describe("a dialog's scan", () => {
  it("reports progress and each device as it goes", async () => {
    const { clock, scans, start, outcome } = setUp([2, 9]);
    const id = start({ to: 10 });
    const { address, progress, found, done } = await clock.run(scans.follow(id));
    assert.deepEqual([address, progress, found.length, done], [2, 0.2, 1, false]);
    assert.deepEqual((await outcome(id)).found, [2, 9]);
  });

  it("tries the low addresses at every rate, then keeps to the rate that answered", async () => {
    const { asked, start, outcome } = setUp([3, 30], { baudRate: 19200, parity: "even" });
    const { found, line } = await outcome(start({ to: 40, hunt: true }));
    assert.deepEqual([found, line], [[3, 30], { baudRate: 19200, parity: "even" }]);
    assert.equal(asked.length, 4 * 10 + 40);
  });

  it("finds the rate of a line with only high addresses, asking nothing twice", async () => {
    const { asked, start, outcome } = setUp([12], { baudRate: 2400, parity: "odd" });
    assert.deepEqual((await outcome(start({ to: 12, hunt: true }))).found, [12]);
    assert.deepEqual([asked.length, new Set(asked).size], [15 * 12, 15 * 12]);
  });

  it("takes noise and garbled replies for a wrong rate only while it hunts", async () => {
    const { start, outcome } = setUp([]);
    const scanLeg = async ({ rate }) => {
      if (rate.baudRate === 9600) throw new MeterError("BAD_FRAME", "noise");
      return rate.baudRate === 4800 ? { found: [{ address: 2 }], garbled: [1] } : { found: [], garbled: [3] };
    };
    const { line, garbled, failure } = await outcome(start({ to: 3, hunt: true, scanLeg }));
    assert.deepEqual([line.baudRate, garbled, failure], [4800, [1], undefined]);
    assert.equal((await outcome(start({ scanLeg }))).failure, "noise");
  });

  it("stops when cancelled, and keeps what it found", async () => {
    const { clock, scans, asked, start, outcome } = setUp([1]);
    const id = start({ hunt: true });
    await clock.advance(350);
    await clock.run(scans.cancel(id));
    assert.deepEqual([(await outcome(id)).found, asked.length], [[1], 4]);
  });

  it("ends when nobody follows it", async () => {
    const { clock, scans, asked, start } = setUp([]);
    const id = start();
    await clock.advance(60_000);
    assert.deepEqual([asked.length, clock.timers.length], [80, 0]);
    await assert.rejects(scans.follow(id), { code: "CANCELLED" });
  });

  it("gives the reason when the line fails", async () => {
    const { start, outcome } = setUp([]);
    const { failure } = await outcome(start({ scanLeg: () => Promise.reject(new Error("COM3 is unavailable")) }));
    assert.equal(failure, "COM3 is unavailable");
  });

  it("is refused while eight others run", async () => {
    const { start, outcome } = setUp([]);
    const ids = Array.from({ length: 8 }, () => start({ to: 1 }));
    assert.throws(start, { code: "QUEUE_FULL" });
    await outcome(ids[0]);
    assert.doesNotThrow(start);
  });
});
