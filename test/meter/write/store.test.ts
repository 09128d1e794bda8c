import assert from "node:assert/strict";
import fc from "fast-check";
import { em2696 } from "../../../src/catalogue/models";
import { settingWrites } from "../../../src/meter/write/frames";
import { checkPayload } from "../../../src/meter/write/payload";
import { bench, failure, frameOf, isWrite } from "../../support/operations";

describe("storing a setting", () => {
  it("fails to verify a write that the meter confirms and ignores, and stops there", async () => {
    const { write, device, sim, writes } = bench(["integra-ci3"]);
    sim.intercept = () => void (device.faults.ignoreWrites = device.get("demandPeriod") === 15);
    const payload = { demandPeriod: 15, pulseWidth: 60, energyPrefix: "M" };
    const error = await failure(
      write(payload),
      "VERIFY_FAILED",
      /pulseWidth = 60, but holds 200.*so far: demandPeriod/,
    );
    assert.deepEqual([error.forCatch.changed, writes().length], [["demandPeriod"], 2]);
  });

  it("fails when the meter changes one setting to suit a later one, and leaves the line settings alone", async () => {
    const { write, device, sim } = bench(["integra-ci3"]);
    sim.intercept = () => void (device.get("systemCurrent") === 5000 && device.set("pulseWeight", 10));
    const writing = write({ pulseWeight: 1, systemCurrent: 5000, address: 9 }, { allowLineSettings: true });
    const { forCatch } = await failure(writing, "VERIFY_FAILED", /changed to pulseWeight = 10 while/);
    assert.deepEqual(forCatch.changed, ["systemCurrent"]);
  });

  it("sets an output's function before the set point whose limits hang on it", async () => {
    const { write, writes } = bench(["em26-96"]);
    await write({ output1AlarmOn: 2500, output1Function: "alarm-voltageL1N" });
    assert.deepEqual(writes(), ["01 06 11 0F 00 03", "01 06 11 12 09 C4"]);
  });

  it("explains a refusal in the vendor's terms", async () => {
    const { write, sim } = bench(["integra-ci3"]);
    sim.next({ refuse: 5 }, isWrite);
    await failure(write({ demandPeriod: 15 }), "METER_REFUSED", /demandPeriod = 15 was not written.*could not store/);
  });

  for (const id of ["integra-ci3", "em26-96"]) {
    it(`settles a lost reply of the ${id} by reading back, and repeats only what did not arrive`, async () => {
      for (const [intervention, count] of [
        [{ drop: true }, 1],
        [{ delayMs: 900 }, 1],
        [{ lose: true }, 2],
      ]) {
        const { write, sim, writes, device } = bench([id]);
        sim.next(intervention, isWrite);
        assert.deepEqual((await write({ demandPeriod: 20 })).changed, ["demandPeriod"]);
        assert.deepEqual([writes().length, device.get("demandPeriod")], [count, 20]);
      }
    });
  }

  it("does not take an adapter's echo for the meter's reply", async () => {
    const { write, sim, device } = bench(["em26-96"]);
    device.set("output1Function", "remote");
    sim.faults.echo = true;
    sim.intercept = (request) => (isWrite(request) ? { lose: true } : undefined);
    await failure(write({ demandPeriod: 20 }), "VERIFY_FAILED", /did not answer .* but holds 15/);
    await failure(write({ digitalOutput1: true }), "OUTCOME_UNKNOWN");
  });

  it("cannot tell the outcome of a command whose reply is lost, and does not repeat it", async () => {
    const { write, sim, device, writes } = bench(["em26-96"]);
    device.set("output1Function", "remote");
    sim.next({ drop: true }, isWrite);
    await failure(write({ digitalOutput1: true }), "OUTCOME_UNKNOWN", /may or may not/);
    assert.deepEqual(writes(), ["01 06 30 10 00 01"]);
  });

  it("writes nothing that it could not read back", async () => {
    const { write, device, writes } = bench(["em26-96"]);
    device.faults.badRegister = 0x1143;
    await failure(write({ demandPeriod: 20, backlight: "blue" }), "METER_REFUSED", /does not give backlight/);
    assert.deepEqual(writes(), []);
  });
});

describe("an EM26 32-bit setting", () => {
  for (const [from, to, frames] of [
    [20, 7000, ["2C 11 70", "2D 00 01"]],
    [20, 6553.6, ["2D 00 01", "2C 00 00"]],
    [6553.6, 20, ["2C 00 C8", "2D 00 00"]],
    [60000, 6553.5, ["2D 00 00", "2C FF FF"]],
    [20, 6573.6, ["2D 00 01"]],
    [58982.4, 6553.5, ["2C 00 0A", "2D 00 00", "2C FF FF"]],
  ]) {
    it(`goes from ${from} to ${to} by values in range`, async () => {
      const { write, device, writes } = bench(["em26-96"]);
      device.set("ctRatio", from);
      await write({ ctRatio: to });
      assert.deepEqual([writes(), device.get("ctRatio")], [frames.map((frame) => `01 06 11 ${frame}`), to]);
    });
  }

  it("never leaves the range, from any ratios on any meters to any other", () => {
    const nearEdge = fc.tuple(fc.nat(9), fc.constantFrom(0, 9, 10, 0x27c0, 0x27c1, 0xffff));
    const tenths = fc
      .oneof(
        fc.nat(600_000),
        nearEdge.map(([high, low]) => high * 0x10000 + low),
      )
      .filter((raw) => raw >= 10 && raw <= 600_000);
    const property = fc.property(fc.array(tenths, { minLength: 1, maxLength: 3 }), tenths, (starts, goal) => {
      const held = starts.map((raw) => [raw & 0xffff, raw >> 16]);
      const [setting] = checkPayload(em2696, { ctRatio: goal / 10 });
      const raws = () => held.map(([low, high]) => high * 0x10000 + low);
      for (const { address, words } of settingWrites(em2696, setting, { known: {}, options: {} }, held)) {
        for (const meter of held) meter[address - 0x112c] = words[0];
        assert.ok(raws().every((raw) => raw >= 10 && raw <= 600_000));
      }
      assert.deepEqual(
        raws(),
        starts.map(() => goal),
      );
    });
    fc.assert(property, { seed: 26, numRuns: 500 });
  });

  const [FIRST, SECOND] = ["01 06 11 2C 11 70", "01 06 11 2D 00 01"];
  const is = (frame) => (request) => frameOf(request) === frame;

  it("has nothing between its words, however busy the line and even when the node is stopped", async () => {
    const { write, frames, sim, line, run } = bench(["em26-96", "integra-ci3"]);
    const controller = new AbortController();
    const others = [];
    sim.intercept = (request) => {
      if (others.length < 60) others.push(line.find(2).read(), line.find(1).read(["ctRatio"]), line.find(2).ping());
      if (is(FIRST)(request)) controller.abort();
    };
    assert.deepEqual((await write({ ctRatio: 7000 }, { signal: controller.signal })).changed, ["ctRatio"]);
    sim.intercept = undefined;
    const ratios = (await run(Promise.all(others))).map(({ payload }) => payload?.ctRatio);
    assert.equal(frames()[frames().indexOf(FIRST) + 1], SECOND);
    assert.ok(!ratios.includes(446.4));
  });

  for (const frame of [FIRST, SECOND]) {
    it(`is completed when ${frame} or its reply is lost`, async () => {
      for (const intervention of [{ lose: true }, { drop: true }]) {
        const { write, sim, device } = bench(["em26-96"]);
        sim.next(intervention, is(frame));
        assert.deepEqual([(await write({ ctRatio: 7000 })).changed, device.get("ctRatio")], [["ctRatio"], 7000]);
      }
    });
  }

  it("names both values that the meter may hold when it falls silent at the first word", async () => {
    const { write, from, device } = bench(["em26-96"]);
    from(is(FIRST), { drop: true });
    await failure(write({ ctRatio: 7000 }), "OUTCOME_UNKNOWN", /half written.*ctRatio = 20 or 446.4/);
    assert.equal(device.get("ctRatio"), 446.4);
  });

  it("is left alone when its first word is refused", async () => {
    const { write, sim, writes } = bench(["em26-96"]);
    sim.next({ refuse: 4 }, is(FIRST));
    const { forCatch } = await failure(write({ ctRatio: 7000 }), "METER_REFUSED");
    assert.deepEqual([forCatch.changed, writes()], [[], [FIRST]]);
  });

  for (const [what, code, arrange] of [
    ["is refused", "METER_REFUSED", ({ sim }) => sim.next({ refuse: 4 }, is(SECOND))],
    [
      "never arrives",
      "VERIFY_FAILED",
      ({ sim }) => (sim.intercept = (sent) => (is(SECOND)(sent) ? { lose: true } : undefined)),
    ],
    ["finds the meter gone", "OUTCOME_UNKNOWN", ({ from }) => from(is(SECOND), { lose: true })],
  ]) {
    it(`says what the meter now holds when its second word ${what}`, async () => {
      const parts = bench(["em26-96"]);
      arrange(parts);
      const { forCatch } = await failure(parts.write({ ctRatio: 7000 }), code, /now holds ctRatio = 446.4/);
      assert.deepEqual([forCatch.changed, parts.device.get("ctRatio")], [["ctRatio"], 446.4]);
    });
  }
});
