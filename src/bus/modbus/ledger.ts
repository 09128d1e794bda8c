interface Run {
  readonly fn: number;
  readonly signature: string;
  /** The transaction that sent them; none for probes, whose data nobody uses. */
  readonly owner?: object;
  count: number;
  /** When the first of them was sent, until that one is settled. */
  sentAt?: number;
}

/** A longer stall is an outage, and is not waited for. */
const LONGEST_STALL_MS = 3000;
const STALL_REMEMBERED_MS = 600_000;

/**
 * The requests to one address that may yet be answered, oldest first. A meter answers in order or not at all, so a
 * reply settles the oldest request that it could belong to, and all before that one. Nothing expires with time.
 */
export class Ledger {
  runsSinceReply = 0;
  private readonly runs: Run[] = [];
  private stall = { ms: 0, seenAt: -Infinity };

  sent(fn: number, signature: string, owner: object | undefined, sentAt: number): void {
    const last = this.runs.at(-1);
    if (last?.signature === signature && last.owner === owner) return void last.count++;
    this.runs.push({ fn, signature, owner, count: 1, sentAt });
    this.runsSinceReply++;
  }

  /** Books a reply, and tells whose it was at the earliest. An exception has no signature, only a function. */
  settle(fn: number, signature?: string): Pick<Run, "owner" | "sentAt"> | undefined {
    const index = this.runs.findIndex((run) => matches(run, fn, signature));
    const run = this.runs[index];
    if (!run) return undefined;
    const { owner, sentAt } = run;
    run.sentAt = undefined;
    this.runsSinceReply = 0;
    this.runs.splice(0, --run.count === 0 ? index + 1 : index);
    return { owner, sentAt };
  }

  /** Takes note of a reply that came after it was given up. */
  cameLate(sentAt: number, now: number): void {
    const ms = now - sentAt;
    if (ms <= LONGEST_STALL_MS) this.stall = { ms: Math.max(ms, this.stallMs(now)), seenAt: now };
  }

  /** When the latest request's reply will have come, if it is as late as recent ones were. */
  expectedBy(now: number): number {
    return (this.runs.at(-1)?.sentAt ?? -Infinity) + this.stallMs(now);
  }

  awaits(signature: string): boolean {
    return this.runs.some((run) => run.signature === signature);
  }

  /** For a reply that can only be to the latest request. */
  clear(): void {
    this.runs.length = this.runsSinceReply = 0;
  }

  /** Whether another's reply could pass for `owner`'s. Without a signature: whether another's exception could. */
  conflicts(owner: object, fn: number, signature?: string): boolean {
    return this.lastConflict(owner, fn, signature) >= 0;
  }

  /** How many replies with the `probe` signature would be used up before one got past the conflict. */
  blockers(probe: string, owner: object, fn: number, signature?: string): number {
    // Such a probe would itself be a conflict.
    if (probe === signature) return Infinity;
    const before = this.runs.slice(0, this.lastConflict(owner, fn, signature) + 1);
    return before.reduce((sum, run) => sum + (run.signature === probe ? run.count : 0), 0);
  }

  private stallMs(now: number): number {
    return now - this.stall.seenAt < STALL_REMEMBERED_MS ? this.stall.ms : 0;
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
