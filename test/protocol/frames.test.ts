import assert from "node:assert/strict";
import { rtuFrame } from "../../src/protocol/modbus/crc";
import { MbapFraming } from "../../src/protocol/modbus/mbap";
import * as pdus from "../../src/protocol/modbus/pdu";
import { RtuFraming } from "../../src/protocol/modbus/rtu";
import { checksum } from "../../src/protocol/n2/checksum";
import * as n2 from "../../src/protocol/n2/commands";
import { N2Scanner } from "../../src/protocol/n2/scanner";
import { bytesOf, hexOf } from "../support/rig";

function scanner(Scanner) {
  const frames = [];
  return { frames, scanner: new Scanner({ onFrame: (frame) => frames.push(frame), onStray: () => {} }) };
}

function replyTo(request, ...hexChunks) {
  const { frames, scanner: rtu } = scanner(RtuFraming);
  rtu.begin(1, request);
  for (const chunk of hexChunks) rtu.feed(bytesOf(chunk));
  rtu.flush();
  return frames;
}

describe("the guides' Modbus frames", () => {
  for (const [source, block, request, reply, words] of [
    ["Integra volts", [4, 0x0000, 2], "01 04 00 00 00 02 71 CB", "01 04 04 43 66 33 34 1B 38", [0x4366, 0x3334]],
    ["Integra demand time", [3, 0x0000, 2], "01 03 00 00 00 02 C4 0B", "01 03 04 3F 80 00 00 F7 CF", [0x3f80, 0]],
    [
      "Legrand",
      [3, 0x0325, 4],
      "01 03 03 25 00 04 55 86",
      "01 03 08 00 00 64 8C 00 00 35 54 9A 83",
      [0, 25740, 0, 13652],
    ],
  ]) {
    it(`reads as in the example: ${source}`, () => {
      const read = pdus.readRequest({ fn: block[0], address: block[1], words: block[2] });
      assert.equal(hexOf(rtuFrame(1, read.pdu)), request);
      const [{ pdu }] = replyTo(read, reply);
      assert.deepEqual([pdus.signatureOf(pdu), pdus.wordsOf(pdu)], [read.signature, words]);
    });
  }

  const write = pdus.writeRequest({ fn: 16, address: 2, words: [0x4270, 0] });

  it("writes the demand period, and knows its confirmation and its exception", () => {
    assert.equal(hexOf(rtuFrame(1, write.pdu)), "01 10 00 02 00 02 04 42 70 00 00 67 D5");
    assert.equal(pdus.signatureOf(replyTo(write, "01 10 00 02 00 02 E0 08")[0].pdu), write.signature);
    assert.equal(pdus.exceptionOf(replyTo(write, "01 90 01 8D C0")[0].pdu), 1);
  });

  it("tells the copy of an echo test from the reply after it", () => {
    const echo = pdus.echoRequest(0xaa55);
    const frame = "01 08 00 00 AA 55 5E 94";
    assert.equal(hexOf(rtuFrame(1, echo.pdu)), frame);
    assert.deepEqual(
      replyTo(echo, frame, frame).map(({ kind }) => kind),
      ["copy", "reply"],
    );
  });

  it("does not take an echo and a stray zero for a reply, though their CRC is right", () => {
    const read = pdus.readRequest({ fn: 3, address: 0x0400, words: 2 });
    assert.deepEqual(
      replyTo(read, "01 03 04 00 00 02 C5 3B 00").map(({ kind }) => kind),
      ["copy"],
    );
  });

  it("puts a Modbus TCP header in place of the address and CRC", () => {
    const { frames, scanner: tcp } = scanner(MbapFraming);
    const sent = tcp.begin(7, pdus.readRequest({ fn: 4, address: 0, words: 2 }));
    assert.equal(hexOf(sent), "00 01 00 00 00 06 07 04 00 00 00 02");
    tcp.feed(bytesOf("00 00 00 00 00 07 07 04 04 00 00 00 00 00 01 00 00 00 07 07 04 04 43 66 33 34"));
    assert.deepEqual(
      frames.map(({ kind, pdu }) => [kind, hexOf(pdu)]),
      [
        ["misnumbered", "04 04 00 00 00 00"],
        ["reply", "04 04 43 66 33 34"],
      ],
    );
  });

  it("does not fill up a Modbus TCP frame that was cut short from the next one", () => {
    const { frames, scanner: tcp } = scanner(MbapFraming);
    tcp.begin(7, pdus.readRequest({ fn: 4, address: 0, words: 2 }));
    tcp.feed(bytesOf("00 01 00 00 00 07 07 04 04 43"));
    tcp.feed(bytesOf("00 00 00 00 00 07 07 04 04 00 00 00 00"));
    assert.deepEqual(
      frames.map(({ kind }) => kind),
      ["misnumbered"],
    );
  });
});

describe("N2 frames", () => {
  const replies = (text) => {
    const { frames, scanner: n2Scanner } = scanner(N2Scanner);
    n2Scanner.feed(Buffer.from(text, "latin1"));
    return frames.map(({ reply }) => reply);
  };

  it("sums as the published Optomux frames do", () => {
    assert.deepEqual(["00Z000FL0101", "00j", "000F"].map(checksum), ["9E", "CA", "D6"]);
  });

  it("builds identify, read, override and release", () => {
    const commands = [n2.IDENTIFY, n2.readPoint(1), n2.overridePoint(72, 1011), n2.releasePoint(72)];
    assert.deepEqual(
      commands.map((command) => n2.n2Frame(1, command).toString()),
      [">01FA7\r", ">0115000289\r", ">01720547447CC0004F\r", ">017305479B\r"],
    );
  });

  it("takes both forms of a value, in either case and behind stray bytes", () => {
    const value = { kind: "value", value: 230.5 };
    assert.deepEqual(replies("A0043668000FB\rA436680009B\ra436680009b\r\xff7>A0043668000FB\r"), [
      value,
      value,
      value,
      value,
    ]);
  });

  it("tells identity, acknowledgement, refusal and echo apart", () => {
    assert.deepEqual(replies("A1061\rA\rN12\r>01FA7\r"), [
      { kind: "identity", code: "10" },
      { kind: "ack" },
      { kind: "refusal", code: 0x12 },
      undefined,
    ]);
  });

  it("finds no reply in a damaged value, whatever its tail looks like", () => {
    assert.deepEqual(replies("A0043668001FB\rA0043668000FA\rA004366A1061\r"), []);
  });
});

describe("another master's RTU frames", () => {
  const ours = pdus.readRequest({ fn: 4, address: 0, words: 2 });
  const kindsIn = (...frames) => {
    const { frames: seen, scanner: rtu } = scanner(RtuFraming);
    rtu.begin(1, ours);
    for (const byte of Buffer.concat(frames)) rtu.feed(Buffer.of(byte));
    return seen.map(({ kind }) => kind);
  };

  it("are found at once, also where they start like a long reply", () => {
    for (const request of [
      pdus.readRequest({ fn: 4, address: 0x0028, words: 2 }),
      pdus.readRequest({ fn: 3, address: 0x5000, words: 4 }),
      pdus.writeRequest({ fn: 16, address: 0x0018, words: [1, 2] }),
    ])
      assert.deepEqual(kindsIn(rtuFrame(2, request.pdu)), ["request"]);
  });

  it("are not seen in a reply whose first eight bytes have a good CRC", () => {
    const reply = Buffer.concat([rtuFrame(2, bytesOf("04 04 00 00 02")), Buffer.of(0)]);
    assert.deepEqual(kindsIn(reply), ["reply"]);
  });
});
