import { setTimeout as sleep } from "node:timers/promises";

/** Generous, because the limit only decides how long a failure takes. */
const LIMIT_MS = 60_000;

/** Resolves with the first truthy result of `probe`. `what` is called on failure, to tell what was seen by then. */
export async function waitFor<T>(
  what: string | (() => string),
  probe: () => T | Promise<T>,
  limitMs = LIMIT_MS,
): Promise<NonNullable<Exclude<T, false>>> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const result = await probe();
    if (result) return result as NonNullable<Exclude<T, false>>;
    if (performance.now() > deadline)
      throw new Error(`Gave up waiting for ${typeof what === "string" ? what : what()}`);
    await sleep(25);
  }
}
