import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const undoSteps: (() => unknown)[] = [];
let scratch: string | undefined;

export function onCleanUp(undo: () => unknown) {
  undoSteps.push(undo);
}

/** Stops all that was started since the last call, newest first. Give it to `afterEach` or `after`. */
export async function cleanUp() {
  while (undoSteps.length > 0) await undoSteps.pop()!();
}

/** A new empty folder outside the checkout, removed when the run ends. */
export function tempDir(name: string) {
  scratch ??= mkdtempSync(path.join(tmpdir(), "meter-tests-"));
  return mkdtempSync(path.join(scratch, `${name}-`));
}

process.on("exit", () => {
  if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});
