const SMALLEST = 4096;

/**
 * The buffers that hold replies from their first byte until they are packed. They are shared with the workers, so a
 * reply is not copied there and outlives a thread that has to be ended. They are used again, and their sum is bounded.
 */
export class ReplyMemory {
  private readonly budget: number;
  private readonly free = new Map<number, SharedArrayBuffer[]>();
  private readonly lent = new Set<ArrayBufferLike>();
  /** Lent and free. */
  private held = 0;

  constructor(budget: number) {
    this.budget = budget;
  }

  /** A buffer of at least this length, unless the budget is used up. */
  take(length: number): Buffer | undefined {
    const size = Math.max(SMALLEST, 2 ** (32 - Math.clz32(length - 1)));
    const buffer = this.free.get(size)?.pop() ?? this.allocate(size);
    if (!buffer) return undefined;
    this.lent.add(buffer);
    return Buffer.from(buffer);
  }

  /** Nothing may read the bytes afterwards. Those that are not from here are passed over. */
  giveBack({ buffer }: Uint8Array): void {
    if (!this.lent.delete(buffer)) return;
    const list = this.free.get(buffer.byteLength) ?? [];
    list.push(buffer as SharedArrayBuffer);
    this.free.set(buffer.byteLength, list);
  }

  private allocate(size: number): SharedArrayBuffer | undefined {
    for (const [other, list] of this.free) while (this.held + size > this.budget && list.pop()) this.held -= other;
    if (this.held + size > this.budget) return undefined;
    this.held += size;
    return new SharedArrayBuffer(size);
  }
}
