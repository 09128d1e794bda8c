import assert from "node:assert/strict";
import { parseBusConfig } from "../../src/config/bus-config";

const main = { name: "main", address: 1, model: "integra-ci3" };
const parse = (properties) => parseBusConfig({ path: "/dev/ttyUSB0", ...properties });

describe("a bus's properties", () => {
  it("take their defaults when absent or blank", () => {
    for (const blank of [undefined, null, "", " "]) {
      const { endpoint, protocol, line, retries, timeoutMs, meters } = parse({
        baudRate: blank,
        retries: blank,
        timeoutMs: blank,
        meters: blank,
      });
      assert.deepEqual(
        [endpoint, protocol, line, retries, timeoutMs, meters],
        [
          { transport: "serial", path: "/dev/ttyUSB0" },
          "modbus",
          { baudRate: 9600, parity: "none", stopBits: 1 },
          2,
          undefined,
          [],
        ],
      );
    }
    assert.deepEqual(parse({ transport: "tcp", host: "gateway" }).endpoint, {
      transport: "tcp",
      host: "gateway",
      port: 502,
    });
  });

  it("take numbers as strings", () => {
    const { line, retries, meters } = parse({
      baudRate: "19200",
      stopBits: "2",
      retries: "0",
      meters: [{ ...main, address: " 7 ", pauseMs: "50" }],
    });
    assert.deepEqual(
      [line.baudRate, line.stopBits, retries, meters[0].address, meters[0].options.pauseMs],
      [19200, 2, 0, 7, 50],
    );
  });

  for (const [properties, text] of [
    [{ path: "" }, /path is blank/],
    [{ path: "${PORT}" }, /variable is not set/],
    [{ transport: "rtu-tcp" }, /host is blank/],
    [{ transport: "seriel" }, /Did you mean "serial"/],
    [{ baudRate: "9600 baud" }, /baudRate must be a whole number/],
    [{ transport: "tcp", host: "gateway", protocol: "n2" }, /N2 cannot pass a Modbus TCP gateway/],
    [{ meters: "main" }, /meters must be a list/],
    [{ meters: [null] }, /Meter 1 of the bus/],
    [{ meters: [{ ...main, name: "" }] }, /row 1.*name is blank/],
    [{ meters: [{ ...main, name: "12" }] }, /all digits/],
    [{ meters: [{ ...main, address: 0 }] }, /from 1 to 255, not 0/],
    [{ meters: [main, { ...main, address: 2 }] }, /have the name "main"/],
    [{ meters: [main, { ...main, name: "other", address: "1" }] }, /have the address 1/],
  ]) {
    it(`are refused as a whole: ${text.source}`, () =>
      assert.throws(() => parse(properties), { code: "INVALID_CONFIG", message: text }));
  }

  for (const [entry, properties, text] of [
    [{ model: "integra-ci4" }, {}, /Did you mean "integra-ci3"/],
    [{ model: "constructor" }, {}, /must be a built-in model/],
    [{ address: 250 }, {}, /from 1 to 247, not 250/],
    [{ energyPrefix: "G" }, {}, /one of none, k, M/],
    [{ model: "em26-96" }, { protocol: "n2" }, /does not speak N2/],
    [
      { model: "sdm120" },
      { maps: [{ model: "sdm120", text: "key,type,register\nx,int16,30001" }] },
      /name of a built-in model/,
    ],
  ]) {
    it(`spoil only the one meter: ${text.source}`, () => {
      const [good, bad] = parse({
        ...properties,
        meters: [main, { ...main, name: "other", address: 2, ...entry }],
      }).meters;
      assert.deepEqual([good.model.id, bad.problem.code], ["integra-ci3", "INVALID_CONFIG"]);
      assert.match(bad.problem.message, text);
    });
  }
});
