import { RocksDatabase } from "@harperfast/rocksdb-js";
import { CAPACITY } from "../limits/capacity.ts";

// There is one writer, so its transactions need no locks.
RocksDatabase.config({ blockCacheSize: CAPACITY.blockCacheBytes, commitThreads: 1, occValidation: "serial" });

type Changes = Map<string, unknown>;

function encodeKey(key: string): Buffer {
  return Buffer.from(key, "latin1");
}

/**
 * RocksDB behind a layer of uncommitted changes. Reads see every change at once; the disk sees them only in whole
 * groups. Keys are ASCII and values are JSON.
 */
export class Store {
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
      maxLogFileSize: 1 << 20,
    });
  }

  get changes(): number {
    return this.pending.size;
  }

  get<T>(key: string): T | undefined {
    if (this.pending.has(key)) return this.pending.get(key) as T | undefined;
    if (this.sealed.has(key)) return this.sealed.get(key) as T | undefined;
    const bytes = this.db.getBinarySync(encodeKey(key)) as Buffer | undefined;
    return bytes && (JSON.parse(bytes.toString()) as T);
  }

  /** Whether a scan tells the truth about a key. */
  isCommitted(key: string): boolean {
    return !this.pending.has(key) && !this.sealed.has(key);
  }

  put(key: string, value: unknown): void {
    this.pending.set(key, value);
  }

  remove(key: string): void {
    this.pending.set(key, undefined);
  }

  /** The committed entries whose keys begin with a prefix, in order from `prefix + from`, each key without the prefix. */
  *scan<T>(prefix: string, from = ""): Generator<[string, T]> {
    for (const entry of this.db.getRange({ start: encodeKey(prefix + from), end: encodeKey(`${prefix}\xff`) })) {
      const { key, value } = entry as { key: Buffer; value: Buffer };
      yield [key.toString("latin1", prefix.length), JSON.parse(value.toString()) as T];
    }
  }

  /** Closes the current group. The function returned makes it durable, and must end before the next seal. */
  seal(): () => Promise<void> {
    this.sealed = this.pending;
    this.pending = new Map();
    // RocksDB takes keys faster in their order.
    const group = [...this.sealed.keys()].sort().map((key) => {
      const value = this.sealed.get(key);
      return { key: encodeKey(key), value: value === undefined ? undefined : Buffer.from(JSON.stringify(value)) };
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
    };
  }

  /** A copy of the committed state, of hard links where it can be. */
  snapshot(path: string): Promise<void> {
    return this.db.createCheckpoint(path);
  }

  close(): void {
    this.db.close();
  }
}
