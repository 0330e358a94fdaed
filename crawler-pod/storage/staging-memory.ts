const SLAB_BYTES = 1 << 20;
/** Enough for the commit under way and the next, if the disk keeps up. */
const MAX_FREE_SLABS = 16;

/**
 * Holds the bytes that wait for a commit, in buffers that are used again. Records left in buffers of their own would
 * outlive the young generation, and set off a full collection of the heap several times a second.
 */
export class StagingMemory {
  private readonly free: Buffer[] = [];
  private filled: Buffer[] = [];
  private room: Buffer = Buffer.alloc(0);

  /** A copy, in as many pieces as it takes. */
  copy(bytes: Uint8Array): Uint8Array[] {
    // It would pass for an empty one.
    if ((bytes.buffer as ArrayBuffer).detached) throw new Error("a record is appended after its buffer was freed");
    const pieces: Uint8Array[] = [];
    for (let rest = bytes; rest.length > 0;) {
      if (this.room.length === 0) {
        this.room = this.free.pop() ?? Buffer.allocUnsafeSlow(SLAB_BYTES);
        this.filled.push(this.room);
      }
      const length = Math.min(rest.length, this.room.length);
      this.room.set(rest.subarray(0, length));
      pieces.push(this.room.subarray(0, length));
      this.room = this.room.subarray(length);
      rest = rest.subarray(length);
    }
    return pieces;
  }

  /** The function returned is called once the copies made so far have been written. */
  seal(): () => void {
    const { filled, free } = this;
    this.filled = [];
    this.room = Buffer.alloc(0);
    return () => void free.push(...filled.splice(0, MAX_FREE_SLABS - free.length));
  }
}
