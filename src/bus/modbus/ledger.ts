interface Run {
  readonly fn: number;
  readonly signature: string;
  /** The transaction that sent them; none for probes, whose data nobody uses. */
  readonly owner?: object;
  count: number;
}

/**
 * The requests to one address that may yet be answered, oldest first. A meter answers in order or not at all, so a
 * reply settles the oldest request that it could belong to, and all before that one. Nothing expires with time.
 */
export class Ledger {
  private readonly runs: Run[] = [];

  sent(fn: number, signature: string, owner?: object): void {
    const last = this.runs.at(-1);
    if (last?.signature === signature && last.owner === owner) last.count++;
    else this.runs.push({ fn, signature, owner, count: 1 });
  }

  /** Books a reply, and tells whose it was at the earliest. An exception has no signature, only a function. */
  settle(fn: number, signature?: string): { readonly owner?: object } | undefined {
    const index = this.runs.findIndex((run) => matches(run, fn, signature));
    const run = this.runs[index];
    if (run) this.runs.splice(0, --run.count === 0 ? index + 1 : index);
    return run;
  }

  awaits(signature: string): boolean {
    return this.runs.some((run) => run.signature === signature);
  }

  /** For a reply that can only be to the latest request. */
  clear(): void {
    this.runs.length = 0;
  }

  /** Whether another's reply could pass for `owner`'s. Without a signature: whether another's exception could. */
  conflicts(owner: object, fn: number, signature?: string): boolean {
    return this.lastConflict(owner, fn, signature) >= 0;
  }

  /** How many replies with the `probe` signature would be used up before one got past the conflict. */
  blockers(probe: string, owner: object, fn: number, signature?: string): number {
    const before = this.runs.slice(0, this.lastConflict(owner, fn, signature) + 1);
    return before.reduce((sum, run) => sum + (run.signature === probe ? run.count : 0), 0);
  }

  private lastConflict(owner: object, fn: number, signature?: string): number {
    return this.runs.findLastIndex((run) => run.owner !== owner && matches(run, fn, signature));
  }
}

function matches(run: Run, fn: number, signature?: string): boolean {
  return signature === undefined ? run.fn === fn : run.signature === signature;
}

/** What must outlive a redeploy, since a late reply does. */
export class ModbusMemory {
  private readonly ledgers = new Map<number, Ledger>();
  private echoNumber = 0;

  ledger(address: number): Ledger {
    let ledger = this.ledgers.get(address);
    if (!ledger) this.ledgers.set(address, (ledger = new Ledger()));
    return ledger;
  }

  freshNumber(): number {
    return (this.echoNumber = (this.echoNumber + 1) & 0xffff);
  }
}
