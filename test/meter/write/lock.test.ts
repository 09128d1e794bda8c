import assert from "node:assert/strict";
import { writeSettings } from "../../../src/meter/write";
import { bench, failure, frameOf } from "../../support/operations";

const PASSWORD = "01 10 00 18 00 02 04 44 9A 40 00";
const LOCK = "01 10 00 0E 00 02 04 00 00 00 00";
const SEQUENCE = [
  PASSWORD,
  "01 03 00 0E 00 02",
  "01 10 00 08 00 02 04 43 C8 00 00",
  "01 03 00 08 00 02",
  "01 10 00 0A 00 02 04 40 00 00 00",
  "01 03 00 0A 00 02",
  LOCK,
];
const PAYLOAD = { systemCurrent: 400, wiring: "3p3w" };

function lockedMeter(...others) {
  const parts = bench(["integra-ci3", ...others]);
  parts.device.password = 1234;
  return parts;
}

describe("protected settings", () => {
  it("unlocks, confirms, writes, reads back and locks, before the other settings", async () => {
    const { write, frames, device, line } = lockedMeter();
    await write({ pulseWidth: 60, ...PAYLOAD }, { password: 1234 });
    const unprotected = ["01 10 00 0C 00 02 04 42 70 00 00", "01 03 00 0C 00 02"];
    assert.deepEqual(frames().slice(frames().indexOf(PASSWORD)).slice(0, 9), [...SEQUENCE, ...unprotected]);
    assert.equal(device.unlocked, false);
    assert.doesNotMatch(JSON.stringify(line.bus.trace.entries()), /44 9A/);
  });

  it("writes nothing after a wrong password, however the meter answers it", async () => {
    for (const answer of [undefined, { refuse: 3 }]) {
      const { write, writes, sim } = lockedMeter();
      if (answer) sim.next(answer, ({ pdu }) => pdu[0] === 16);
      const error = await failure(write({ pulseWidth: 60, ...PAYLOAD }, { password: 4321 }), "WRONG_PASSWORD");
      assert.doesNotMatch(error.message, /4321/);
      assert.deepEqual([error.forCatch.changed, writes()], [[], ["01 10 00 18 00 02 04 45 87 08 00", LOCK]]);
    }
  });

  it("takes silence for a wrong password when the meter answers all else, and mentions the line", async () => {
    const { write, writes, sim } = lockedMeter();
    sim.intercept = (request) => (frameOf(request) === PASSWORD ? { lose: true } : undefined);
    await failure(write(PAYLOAD, { password: 1234 }), "WRONG_PASSWORD", /no reply to the password.*check the line/);
    assert.deepEqual(writes(), [PASSWORD, PASSWORD, LOCK]);
  });

  it("lets no other traffic in while the meter is unlocked", async () => {
    const { write, frames, line, sim, run } = lockedMeter("em26-96", "integra-ci3");
    const others = [];
    sim.intercept = (request) => {
      if (frameOf(request) !== PASSWORD) return;
      others.push(line.find(2).read(), line.find(1).read(), line.find(3).ping());
      others.push(writeSettings(line, line.find(2), { demandPeriod: 5 }));
    };
    await write(PAYLOAD, { password: 1234 });
    await run(Promise.all(others));
    const start = frames().indexOf(PASSWORD);
    assert.deepEqual(frames().slice(start, start + SEQUENCE.length), SEQUENCE);
  });

  it("does not let one write lock the meter under another", async () => {
    const { line, meter, run, device } = lockedMeter();
    const each = Object.entries(PAYLOAD).map(([key, value]) =>
      writeSettings(line, meter, { [key]: value }, { password: 1234 }),
    );
    await run(Promise.all(each));
    assert.deepEqual([device.get("systemCurrent"), device.get("wiring"), device.unlocked], [400, "3p3w", false]);
  });

  SEQUENCE.forEach((frame, step) => {
    /** Runs the write with `cut` called at this step, and gives how it ended and what the meter then holds. */
    async function cutWith(cut, onlyOnce = true) {
      const parts = lockedMeter();
      const controller = new AbortController();
      let seen = -1;
      parts.sim.intercept = (request) => {
        if (seen >= 0 || frameOf(request) === PASSWORD) seen++;
        return seen === step || (seen > step && !onlyOnce) ? cut({ ...parts, controller }) : undefined;
      };
      const ending = await parts.write(PAYLOAD, { password: 1234, signal: controller.signal }).catch((error) => error);
      const stored = Object.keys(PAYLOAD).filter((key) => parts.device.get(key) === PAYLOAD[key]);
      return { ...parts, ending, stored, changed: ending.changed ?? ending.forCatch.changed };
    }

    describe(`cut at step ${step + 1}, ${frame}`, () => {
      it("succeeds and locks when that request or its reply is lost", async () => {
        for (const intervention of [{ lose: true }, { drop: true }]) {
          const { ending, stored, device, writes } = await cutWith(() => intervention);
          assert.deepEqual(
            [ending.changed, stored, device.unlocked],
            [Object.keys(PAYLOAD), Object.keys(PAYLOAD), false],
          );
          if (intervention.drop) assert.equal(writes().filter((each) => each !== LOCK).length, 3);
        }
      });

      it("locks and tells what was written when it is refused", async () => {
        const { ending, stored, changed, device } = await cutWith(() => ({ refuse: 5 }));
        assert.equal(ending.code, "METER_REFUSED");
        assert.deepEqual(changed, stored);
        assert.equal(device.unlocked, frame === LOCK);
        assert.equal(/may still be unlocked/.test(ending.message), frame === LOCK);
      });

      it("locks and tells what was written when the node or the bus is stopped", async () => {
        for (const stop of [({ controller }) => controller.abort(), ({ line }) => void line.close()]) {
          const { ending, stored, changed, device } = await cutWith(stop);
          assert.equal(ending.code, step < 4 ? "CANCELLED" : undefined);
          assert.deepEqual([changed, device.unlocked], [stored, false]);
        }
      });

      it("claims nothing untrue when no reply comes from there on", async () => {
        const { ending, stored, changed, device } = await cutWith(() => ({ drop: true }), false);
        assert.equal(device.unlocked, false);
        const isSetting = step === 2 || step === 4;
        assert.equal(ending.code, isSetting ? "OUTCOME_UNKNOWN" : "TIMEOUT");
        assert.deepEqual(changed, isSetting ? stored.slice(0, -1) : stored);
        assert.match(ending.message, /locks itself within 60 s/);
      });

      it("sends nothing later when the port is lost there", async () => {
        const { ending, sim, clock, writes } = await cutWith(() => ({ unplugAfter: 2 }));
        assert.match(ending.code, /^(OUTCOME_UNKNOWN|PORT_UNAVAILABLE)$/);
        const sent = writes();
        sim.plugIn();
        await clock.advance(10_000);
        assert.deepEqual(writes(), sent);
      });
    });
  });
});
