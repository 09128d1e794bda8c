import assert from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { cached, cleanUp, onCleanUp, tempDir } from "./support";

describe("the system tests' cache of Node and Node-RED", () => {
  afterEach(cleanUp);

  it("takes no install that failed or was cut short, and keeps one that ended", async () => {
    const { env } = process;
    process.env = { ...env, XDG_CACHE_HOME: tempDir("cache") };
    onCleanUp(() => (process.env = env));
    const begun: string[] = [];
    const install = (file: string, end: () => Promise<unknown>) => (folder: string) => {
      mkdirSync(folder);
      writeFileSync(path.join(folder, file), "");
      begun.push(file);
      return end();
    };

    await assert.rejects(
      cached(
        "tool",
        install("failed", () => Promise.reject(new Error("disk full"))),
      ),
      /disk full/,
    );
    void cached(
      "tool",
      install("cut-short", () => new Promise(() => undefined)),
    );
    const folder = await cached(
      "tool",
      install("whole", () => Promise.resolve()),
    );
    assert.deepEqual(readdirSync(folder), ["whole"]);
    assert.equal(
      await cached(
        "tool",
        install("again", () => Promise.resolve()),
      ),
      folder,
    );
    assert.deepEqual(begun, ["failed", "cut-short", "whole"]);
  });
});
