import dns, { type LookupOptions } from "node:dns";
import type { LookupFunction } from "node:net";

type Answer = Parameters<Parameters<LookupFunction>[2]>;

/**
 * Looks up one host's name. A look-up cannot be cancelled and holds one of Node's few worker threads, so one that an
 * attempt to connect has given up on serves the next attempt.
 */
export class HostLookup {
  private unused?: Promise<Answer>;

  constructor(private readonly host: string) {}

  /** `take` says whether it has used the answer. */
  ask(options: LookupOptions, take: (answer: Answer) => boolean): void {
    this.unused ??= new Promise((resolve) => dns.lookup(this.host, options, (...answer) => resolve(answer)));
    void this.unused.then((answer) => {
      if (take(answer)) this.unused = undefined;
    });
  }
}
