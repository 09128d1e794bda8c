import assert from "node:assert/strict";
import { decodeValue } from "../../../src/catalogue/codec";
import { loadMap } from "../../../src/catalogue/own";

export const load = (text, maxWords?) => loadMap({ model: "mine", text, maxWords });

/** A map of one row, as a semicolon-separated file. */
export function oneRow(cells) {
  const row = { key: "level", type: "uint16", address: "0", function: "3", ...cells };
  return `${Object.keys(row).join(";")}\n${Object.values(row).join(";")}`;
}

export const definitionOf = (cells) => load(oneRow(cells)).values[0];

/** `words` as in "4366 3334". */
export function decode(definition, words) {
  return decodeValue(definition, [words.split(" ").map((word) => parseInt(word, 16))], { known: {}, options: {} });
}

export function assertRefused(action, ...parts) {
  assert.throws(action, ({ code, message }) => {
    assert.equal(code, "INVALID_CONFIG", message);
    for (const part of parts) assert.ok(message.includes(part), `${message} lacks ${part}`);
    return true;
  });
}
