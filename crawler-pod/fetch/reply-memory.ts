const PAGE = 4096;

interface Gap {
  start: number;
  end: number;
}

/**
 * Holds replies from their first byte until they are packed. It is shared with the workers, so a reply is not copied
 * there and outlives a thread that has to be ended. The lowest gap is used first, so the rest is never made resident.
 */
export class ReplyMemory {
  private readonly budget: number;
  private memory: SharedArrayBuffer | undefined;
  /** In their order, and never adjoining. */
  private readonly gaps: Gap[];
  /** The ends of the buffers that are lent, by their starts. */
  private readonly lent = new Map<number, number>();

  constructor(budget: number) {
    this.budget = budget;
    this.gaps = [{ start: 0, end: budget }];
  }

  /** A buffer of at least this length, unless the budget is used up. */
  take(length: number): Buffer | undefined {
    const size = Math.ceil(length / PAGE) * PAGE;
    const index = this.gaps.findIndex(({ start, end }) => end - start >= size);
    const gap = this.gaps[index];
    if (!gap) return undefined;
    const { start } = gap;
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.lent.set(start, start + size);
    this.memory ??= new SharedArrayBuffer(this.budget);
    return Buffer.from(this.memory, start, size);
  }

  /** Nothing may read the bytes afterwards. Those that are not from here are passed over. */
  giveBack({ buffer, byteOffset: start }: Uint8Array): void {
    const { gaps } = this;
    const end = buffer === this.memory ? this.lent.get(start) : undefined;
    if (end === undefined) return;
    this.lent.delete(start);
    const index = gaps.findLastIndex((gap) => gap.start < start) + 1;
    const before = gaps[index - 1]?.end === start ? gaps[index - 1] : undefined;
    const after = gaps[index]?.start === end ? gaps[index] : undefined;
    const joined = { start: before?.start ?? start, end: after?.end ?? end };
    gaps.splice(before ? index - 1 : index, (before ? 1 : 0) + (after ? 1 : 0), joined);
  }
}
