import { hash } from "node:crypto";
import { RocksDatabase } from "@harperfast/rocksdb-js";
import { CAPACITY } from "../limits/capacity.ts";

// There is one writer, so its transactions need no locks.
RocksDatabase.config({ blockCacheSize: CAPACITY.blockCacheBytes, commitThreads: 1, occValidation: "serial" });

/** About 3% of the lookups of a key that a file lacks then read a block. RocksDB's 10 bits make that 1%. */
const FILTER_BITS = 7;
/** The least that is left of the block cache. The system's own cache still has the blocks, compressed. */
const MIN_BLOCK_CACHE_BYTES = Math.min(8 << 20, CAPACITY.blockCacheBytes);

type Changes = Map<string, unknown>;

/** The binding's buffer for a key, or for both bounds of a scan. It throws on more. */
const MAX_KEY_BYTES = 4096;
/** A longer key is stored as this much of it, `CUT` and its hash. Its value is then a pair of the key and the value. */
const CUT_AT = 2048;
/** No key has this byte of its own. */
const CUT = 0xfe;

/** Up to this size, a search that has to step over every removed key still takes only milliseconds. */
const SMALL_BYTES = 4 << 20;

/** The most values that `putAndKeep` holds in memory. Each takes up to about a kilobyte. */
const MAX_KEPT = CAPACITY.cacheBytes / 1024;

function isLong(key: string): boolean {
  return key.length > MAX_KEY_BYTES;
}

function encodeKey(key: string): Buffer {
  const text = isLong(key) ? key.slice(0, CUT_AT) + String.fromCharCode(CUT) + hash("sha256", key) : key;
  return Buffer.from(text, "latin1");
}

/**
 * RocksDB behind a layer of uncommitted changes. Reads see every change at once; the disk sees them only in whole
 * groups. Keys are ASCII, of any length, and values are JSON.
 */
export class Store {
  /** Values that stay in memory after their commit, until they are changed. */
  private readonly kept: Changes = new Map();
  private readonly db: RocksDatabase;
  /** An undefined value is a removal. Values are encoded when sealed, so one that changes often is encoded once. */
  private pending: Changes = new Map();
  private sealed: Changes = new Map();

  constructor(path: string, readOnly = false) {
    this.db = RocksDatabase.open(path, {
      readOnly,
      encoding: "binary",
      keyEncoding: "binary",
      // There is one writer, so no history is needed to find conflicts; the defaults would hold 256 MB of it.
      maxWriteBufferNumber: 4,
      maxWriteBufferSizeToMaintain: 1,
      bloomFilterBitsPerKey: FILTER_BITS,
      maxLogFileSize: 1 << 20,
    });
  }

  get changes(): number {
    return this.pending.size;
  }

  get isSmall(): boolean {
    const bytes = (property: string): number => this.db.getDBIntProperty(`rocksdb.${property}`) ?? Infinity;
    return bytes("total-sst-files-size") + bytes("cur-size-all-mem-tables") <= SMALL_BYTES;
  }

  get<T>(key: string): T | undefined {
    if (this.pending.has(key)) return this.pending.get(key) as T | undefined;
    if (this.sealed.has(key)) return this.sealed.get(key) as T | undefined;
    const kept = this.kept.get(key);
    if (kept !== undefined) return kept as T;
    const bytes = this.db.getBinarySync(encodeKey(key)) as Buffer | undefined;
    if (!bytes) return undefined;
    const stored: unknown = JSON.parse(bytes.toString());
    return isLong(key) ? (stored as [string, T])[1] : (stored as T);
  }

  /** Whether a scan tells the truth about a key. */
  isCommitted(key: string): boolean {
    return !this.pending.has(key) && !this.sealed.has(key);
  }

  put(key: string, value: unknown): void {
    this.kept.delete(key);
    this.pending.set(key, value);
  }

  /** For a small value that will soon be read and removed. It is spared the read while there is room. */
  putAndKeep(key: string, value: unknown): void {
    this.put(key, value);
    if (this.kept.size < MAX_KEPT) this.kept.set(key, value);
  }

  remove(key: string): void {
    this.kept.delete(key);
    this.pending.set(key, undefined);
  }

  /**
   * The committed entries whose keys begin with a short prefix, in order from `prefix + from`, each key without the
   * prefix. Keys that had to be cut come in a fixed order of their own.
   */
  *scan<T>(prefix: string, from = ""): Generator<[string, T]> {
    const start = encodeKey(prefix + from);
    const end = encodeKey(`${prefix}\xff`);
    const bothFit = start.length + end.length <= MAX_KEY_BYTES;
    for (const entry of this.db.getRange(bothFit ? { start, end } : { start })) {
      const { key, value } = entry as { key: Buffer; value: Buffer };
      if (!bothFit && key.compare(end) >= 0) return;
      const stored: unknown = JSON.parse(value.toString());
      if (key[CUT_AT] === CUT) {
        const [whole, own] = stored as [string, T];
        yield [whole.slice(prefix.length), own];
      } else yield [key.toString("latin1", prefix.length), stored as T];
    }
  }

  /** The first committed key from `start` and before `end`, as it is stored. Both must be short. */
  firstKey(start: string, end: string): string | undefined {
    for (const entry of this.db.getRange({ start: encodeKey(start), end: encodeKey(end) }))
      return (entry as { key: Buffer }).key.toString("latin1");
    return undefined;
  }

  /** Closes the current group. The function returned makes it durable, and must end before the next seal. */
  seal(): () => Promise<void> {
    this.sealed = this.pending;
    this.pending = new Map();
    // RocksDB takes keys faster in their order.
    const group = [...this.sealed.keys()].sort().map((key) => {
      const value = this.sealed.get(key);
      const stored = isLong(key) ? [key, value] : value;
      return { key: encodeKey(key), value: value === undefined ? undefined : Buffer.from(JSON.stringify(stored)) };
    });
    return async () => {
      await this.db.transaction(
        (transaction) => {
          for (const { key, value } of group) {
            if (value) transaction.putSync(key, value);
            else transaction.removeSync(key);
          }
        },
        { disableSnapshot: true },
      );
      await this.db.syncWal();
      this.sealed = new Map();
      this.fitBlockCache();
    };
  }

  /** A copy of the committed state, of hard links where it can be. */
  snapshot(path: string): Promise<void> {
    return this.db.createCheckpoint(path);
  }

  close(): void {
    this.db.close();
  }

  /** The files' filters and indexes grow with the frontier, and are held outside the cache. They get its room. */
  private fitBlockCache(): void {
    const outside = this.db.getDBIntProperty("rocksdb.estimate-table-readers-mem") ?? 0;
    RocksDatabase.config({ blockCacheSize: Math.max(MIN_BLOCK_CACHE_BYTES, CAPACITY.blockCacheBytes - outside) });
  }
}
