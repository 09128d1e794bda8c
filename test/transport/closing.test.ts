import assert from "node:assert/strict";
import dns from "node:dns";
import { mock } from "node:test";
import { MeterLine } from "../../src/meter/meter-line";
import { FakeClock } from "../support/fake-clock";

describe("a bus whose host's look-up hangs", () => {
  afterEach(() => mock.restoreAll());

  for (const transport of ["tcp", "rtu-tcp"]) {
    it(`closes at once, and cancels what waits, on ${transport}`, async () => {
      const lookUps = mock.method(dns, "lookup", () => undefined).mock;
      const clock = new FakeClock();
      const meters = [{ name: "main", address: 1, model: "integra-ci3" }];
      const line = MeterLine.open({ transport, host: "gateway.invalid", meters }, { clock });
      const refused = assert.rejects(line.find("main").read(["frequency"]), { code: "CANCELLED" });
      await clock.advance(1000);
      assert.equal(lookUps.callCount(), 1);
      await clock.run(line.close(), 0);
      await refused;
    });
  }
});
