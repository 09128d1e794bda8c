import assert from "node:assert/strict";
import fc from "fast-check";
import { MbapFraming } from "../../src/protocol/modbus/mbap";
import { readRequest } from "../../src/protocol/modbus/pdu";
import { RtuFraming } from "../../src/protocol/modbus/rtu";
import { N2Scanner } from "../../src/protocol/n2/scanner";
import { bytesOf } from "../support/rig";

const LONGEST_FRAME = 260;

for (const [name, Scanner, reply] of [
  ["RTU", RtuFraming, bytesOf("01 04 04 43 66 33 34 1B 38")],
  ["Modbus TCP", MbapFraming, bytesOf("00 01 00 00 00 07 01 04 04 43 66 33 34")],
  ["N2", N2Scanner, Buffer.from("A0043668000FB\r")],
]) {
  describe(`the ${name} reply parser`, () => {
    const start = () => {
      const seen = { frames: [], bytes: 0 };
      const scanner = new Scanner({
        onFrame: ({ bytes }) => (seen.frames.push(bytes), (seen.bytes += bytes.length)),
        onStray: (bytes) => (seen.bytes += bytes.length),
      });
      scanner.begin(1, readRequest({ fn: 4, address: 0, words: 2 }));
      return { scanner, seen };
    };
    // Pure chance seldom looks like a header, so pieces of a real reply and telling bytes are mixed in.
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 400, size: "max" }).map((bytes) => Buffer.from(bytes)),
      fc.tuple(fc.nat(reply.length), fc.nat(reply.length)).map(([from, to]) => reply.subarray(from, to)),
      fc.array(fc.constantFrom(0, 1, 3, 4, 6, 13, 16, 0x41, 0x84, 0xfa, 0xfd)).map((bytes) => Buffer.from(bytes)),
      fc.constant(reply),
    );

    it("accounts for every byte of any input, and holds at most one frame", () => {
      const property = fc.property(fc.array(fc.tuple(piece, fc.boolean()), { maxLength: 20 }), (pieces) => {
        const { scanner, seen } = start();
        let fed = 0;
        for (const [bytes, thenQuiet] of pieces) {
          scanner.feed(bytes);
          assert.ok(scanner.heldBytes <= LONGEST_FRAME);
          if (thenQuiet) scanner.flush();
          assert.equal(seen.bytes + scanner.heldBytes, (fed += bytes.length));
        }
      });
      fc.assert(property, { seed: 3, numRuns: 200 });
    });

    it("finds a reply behind any stray bytes, however it is cut into pieces", () => {
      const property = fc.property(fc.uint8Array({ maxLength: 40 }), fc.array(fc.nat(60)), (stray, offsets) => {
        const { scanner, seen } = start();
        const stream = Buffer.concat([stray, reply]);
        const cuts = [0, ...offsets.sort((a, b) => a - b), Infinity];
        cuts.slice(1).forEach((to, index) => scanner.feed(stream.subarray(cuts[index], to)));
        scanner.flush();
        assert.deepEqual(seen.frames.at(-1), reply);
      });
      fc.assert(property, { seed: 4, numRuns: 300 });
    });
  });
}
