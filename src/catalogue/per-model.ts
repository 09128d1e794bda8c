import type { Model } from "./types";

/** Works something out once for each model, and lets it go with a user's map that is no longer deployed. */
export function perModel<T extends object>(derive: (model: Model) => T): (model: Model) => T {
  const cache = new WeakMap<Model, T>();
  return (model) => {
    let derived = cache.get(model);
    if (!derived) cache.set(model, (derived = derive(model)));
    return derived;
  };
}
