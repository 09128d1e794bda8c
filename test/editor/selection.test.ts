import assert from "node:assert/strict";
import { Selection } from "../../src/editor/pure/selection";

describe("the values ticked in the read dialog", () => {
  it("stores a whole group by its name, and keeps keys that it does not know", () => {
    const selection = new Selection(["fromElsewhere", "frequency"]);
    selection.setGroup("instant", ["frequency", "currentL1"], true);
    assert.deepEqual(selection.list(), ["fromElsewhere", "instant"]);
  });

  it("turns a group into its other keys when one is left out", () => {
    const selection = new Selection(["instant", "energy"]);
    selection.setMember("instant", ["frequency", "currentL1", "currentL2"], "currentL1", false);
    assert.deepEqual(selection.list(), ["energy", "frequency", "currentL2"]);
  });

  it("spells out measurements only when one of its groups changes", () => {
    const selection = new Selection(["measurements"]);
    assert.deepEqual([selection.hasGroup("thd"), selection.hasGroup("identity")], [true, false]);
    selection.setGroup("identity", ["serialNumber"], true);
    assert.deepEqual(selection.list(), ["measurements", "identity"]);
    selection.setGroup("thd", [], false);
    assert.deepEqual(selection.list(), ["instant", "energy", "demand", "status", "identity"]);
  });
});
