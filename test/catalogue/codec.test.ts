import assert from "node:assert/strict";
import fc from "fast-check";
import { permits } from "../../src/catalogue/allowed";
import { register, textRegister } from "../../src/catalogue/builders";
import { readRaw, writeRaw } from "../../src/catalogue/codec";
import { scaled } from "../../src/catalogue/codings";
import { scale, tidyFloat32 } from "../../src/catalogue/numbers";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1496, numRuns: 300 });

const INTEGERS = {
  int16: [fc.integer({ min: -0x8000, max: 0x7fff }), "writeInt16BE"],
  uint16: [fc.nat(0xffff), "writeUInt16BE"],
  int32: [fc.integer(), "writeInt32BE"],
  uint32: [fc.nat(0xffff_ffff), "writeUInt32BE"],
  int64: [fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), "writeBigInt64BE"],
  uint64: [fc.bigInt(0n, 2n ** 64n - 1n), "writeBigUInt64BE"],
};

describe("the register codec", () => {
  for (const [type, [numbers, method]] of Object.entries(INTEGERS)) {
    it(`lays out any ${type} as Buffer does, in either word order, and reads it back`, () => {
      check(numbers, fc.boolean(), fc.boolean(), (raw, lowWordFirst, reversed) => {
        const place = register(3, 0, type, { lowWordFirst });
        const bytes = Buffer.alloc(2 * place.words);
        bytes[method](raw);
        const words = Array.from({ length: place.words }, (_, index) => bytes.readUInt16BE(2 * index));
        if (lowWordFirst !== reversed) words.reverse();
        assert.deepEqual(writeRaw(place, raw, reversed), words);
        assert.equal(readRaw(place, words, reversed), raw);
      });
    });
  }

  it("reads a float32 as the decimal of up to six digits that was stored", () => {
    check(fc.integer({ min: -999_999, max: 999_999 }), fc.nat(5), fc.boolean(), (digits, decimals, reversed) => {
      const decimal = Number(`${digits}e-${decimals}`);
      const place = register(4, 0, "float32");
      assert.equal(readRaw(place, writeRaw(place, decimal, reversed), reversed), decimal);
    });
  });

  it("loses no digit of a large float32 counter", () => {
    check(fc.float({ min: 100_000, max: 2 ** 40, noNaN: true }), (counter) => {
      assert.equal(Math.fround(tidyFloat32(counter)), counter);
    });
  });

  it("scales an integer by a power of ten without binary noise", () => {
    check(fc.integer(), fc.integer({ min: -4, max: 3 }), (raw, exponent) => {
      assert.equal(scale(raw, Number(`1e${exponent}`)), Number(`${raw}e${exponent}`));
    });
  });

  it("reads back any printable text", () => {
    check(fc.stringMatching(/^[!-~]{0,14}$/), (text) => {
      assert.equal(readRaw(textRegister(4, 0, 7), writeRaw(textRegister(4, 0, 7), text)), text);
    });
  });

  it("gives no value for a 64-bit count that a number cannot hold", () => {
    assert.deepEqual(scaled().decode([2n ** 53n + 1n], { known: {}, options: {} }), { missing: "overflow" });
  });

  it("permits each step of a range, and nothing between two", () => {
    const ratios = { min: 1, max: 60_000, step: 0.1 };
    check(fc.integer({ min: 10, max: 600_000 }), (tenths) => {
      assert.ok(permits(ratios, tenths / 10));
      assert.ok(!permits(ratios, tenths / 10 + 0.01));
    });
  });
});
