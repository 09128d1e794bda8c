import assert from "node:assert/strict";
import { freeAddress, freeName, hasLeftList, meterProblems } from "../../src/editor/pure/meters";

const meter = (name, address, more = {}) => ({ name, address, model: "integra-ci3", ...more });
const reasons = (meters, limitsOf?) =>
  meterProblems(meters, limitsOf).map((found) => found.map(({ reason }) => reason));

describe("the editor's check of a meter list", () => {
  it("passes numbers as text and variables", () => {
    const meters = [meter("a", "1", { pauseMs: "20" }), meter("${NAME}", "${ADDRESS}", { thdDivisor: "${THD}" })];
    assert.deepEqual(reasons(meters), [[], []]);
  });

  it("flags both meters that share a name or an address, however it is written", () => {
    const meters = [meter("a", 1), meter(" a", 2), meter("b", "02"), meter("c", 3)];
    assert.deepEqual(reasons(meters), [["sharedName"], ["sharedName", "sharedAddress"], ["sharedAddress"], []]);
  });

  it("passes units 0 and 255 only for Modbus TCP, and never a blank for 0", () => {
    const meters = [meter("a", "0"), meter("b", 255)];
    const upTo247 = () => ({ maxAddress: 247, speaksProtocol: true });
    const count = (list, transport) => meterProblems(list, upTo247, transport).flat().length;
    assert.deepEqual([count(meters, "tcp"), count(meters, "rtu-tcp"), count([meter("c", "")], "tcp")], [0, 2, 1]);
  });

  it("flags each bad field", () => {
    assert.deepEqual(reasons([{}, meter("12", 1.5), meter("a", 256, { pauseMs: -1, thdDivisor: 0 })]), [
      ["noName", "badAddress", "noModel"],
      ["digitName", "badAddress"],
      ["badAddress", "badPause", "badDivisor"],
    ]);
  });

  it("keeps to what the model allows", () => {
    const limits = { "integra-ci3": { maxAddress: 247, speaksProtocol: false } };
    const meters = [meter("a", 248), meter("b", 2, { model: "nope" }), meter("c", 3, { model: "${MODEL}" })];
    assert.deepEqual(
      reasons(meters, (id) => limits[id]),
      [["badAddress", "wrongProtocol"], ["unknownModel"], []],
    );
  });

  it("knows when a node's meter has left, and when only the runtime can tell", () => {
    const meters = [meter("main", "7")];
    for (const kept of ["main", 7, "7", "", undefined, "${METER}"]) assert.equal(hasLeftList(meters, kept), false);
    for (const gone of ["Main", 8]) assert.equal(hasLeftList(meters, gone), true);
    assert.equal(hasLeftList([meter("${NAME}", 1)], "main"), false);
    assert.equal(hasLeftList([meter("${NAME}", 1)], 2), true);
  });

  it("proposes a free address and name", () => {
    const meters = [meter("meter-3", 1), meter("b", "2"), meter("c", 4)];
    assert.equal(freeAddress(meters), 3);
    assert.equal(freeName(meters, 3), "meter-3-2");
  });
});
