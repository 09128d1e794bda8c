// serialport calls JavaScript from its own event handles without telling Node. From Node 26.4 on, promises that such a
// call settles go on only when something else wakes the event loop (node-serialport issue 3148).
import { promiseHooks } from "node:v8";

let isWakeDue = false;

/** Node runs the waiting promises around each immediate, so an empty one is enough. */
export function wakePromises(): void {
  if (isWakeDue) return;
  isWakeDue = true;
  setImmediate(() => (isWakeDue = false));
}

/**
 * For callbacks that serialport keeps to itself, where the settling of its promise is all that can be seen. A timer
 * would not do: those of Windows are up to 16 ms late. Gives the function that ends it.
 */
export function wakeOnEachPromise(): () => void {
  return promiseHooks.onSettled(wakePromises) as () => void;
}
