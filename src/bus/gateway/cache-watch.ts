import type { Block, Model } from "../../catalogue/types";
import { Latest } from "../../latest";
import { blockId, overlap, type Write } from "../../protocol/modbus/pdu";

/** Gateways that answer from a cache keep a reply for 5 s. */
export const CACHE_LIFE_MS = 5500;
/** A reply from the cache is this much quicker than the meter's own, at least. */
const QUICKER = { share: 0.6, ms: 12 };
const READS_KEPT = 64;

interface Asked {
  readonly at: number;
  /** How long it took when no cache could have held it. */
  readonly uncachedMs: number;
  readonly seemsCached: boolean;
}

/** Tells which of one meter's replies may have come from a gateway's cache, and so from before a write. */
export class CacheWatch {
  private readonly reads = new Latest<string, Asked>(READS_KEPT);
  private written?: { readonly write: Write; readonly readFunction?: number; readonly at: number };

  answered(block: Block, ms: number, now: number): void {
    const id = blockId(block);
    const before = this.reads.get(id);
    const uncachedMs = before && now - before.at < CACHE_LIFE_MS ? before.uncachedMs : ms;
    const seemsCached = ms < Math.min(QUICKER.share * uncachedMs, uncachedMs - QUICKER.ms);
    this.reads.set(id, { at: now, uncachedMs, seemsCached });
  }

  wrote(write: Write, model: Model | undefined, now: number): void {
    const span = { address: write.address, words: write.words.length };
    const settings = model?.values.flatMap((value) => (value.write && !value.write.writeOnly ? value.registers : []));
    this.written = { write, readFunction: settings?.find((register) => overlap(register, span))?.fn, at: now };
  }

  /** Of the latest reply to this read. */
  seemsCached(block: Block): boolean {
    return this.reads.get(blockId(block))?.seemsCached ?? false;
  }

  /** `words` are the latest reply to this read, which was asked at `askedAt`. */
  mayPredateWrite(block: Block, words: readonly number[], askedAt: number): boolean {
    if (!this.written || askedAt - this.written.at >= CACHE_LIFE_MS) return false;
    const { address, words: sent } = this.written.write;
    const readsItBack = block.fn === this.written.readFunction && overlap(block, { address, words: sent.length });
    if (!readsItBack) return this.seemsCached(block);
    return sent.some((word, at) => (words[address + at - block.address] ?? word) !== word);
  }
}
