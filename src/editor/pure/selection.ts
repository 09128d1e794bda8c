import { MEASUREMENT_GROUPS } from "../../catalogue/vocabulary";

export const ALL_MEASUREMENTS = "measurements";

/** The `values` of a read node: keys and groups. What the user does not touch stays as it was written. */
export class Selection {
  constructor(private names: string[]) {}

  list(): string[] {
    return [...this.names];
  }

  hasGroup(group: string): boolean {
    return this.names.includes(group) || (this.names.includes(ALL_MEASUREMENTS) && isMeasured(group));
  }

  hasKey(key: string): boolean {
    return this.names.includes(key);
  }

  setKey(key: string, on: boolean): void {
    this.names = this.names.filter((name) => name !== key);
    if (on) this.names.push(key);
  }

  /** A group stands for its keys, so they are not listed beside it. */
  setGroup(group: string, keys: string[], on: boolean): void {
    const spelt = this.names.flatMap((name): readonly string[] =>
      name === ALL_MEASUREMENTS && isMeasured(group) ? MEASUREMENT_GROUPS : [name],
    );
    const members = new Set(keys);
    this.names = [...new Set(spelt)].filter((name) => name !== group && !members.has(name));
    if (on) this.names.push(group);
  }

  /** Leaving one key out of a whole group turns the group into its other keys. */
  setMember(group: string, keys: string[], key: string, on: boolean): void {
    if (this.hasGroup(group)) {
      this.setGroup(group, keys, false);
      this.names.push(...keys);
    }
    this.setKey(key, on);
  }
}

export function isMeasured(group: string): boolean {
  return (MEASUREMENT_GROUPS as readonly string[]).includes(group);
}
