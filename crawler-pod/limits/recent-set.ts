import { randomInt } from "node:crypto";

/** What an entry takes besides its text, in a table that is at least a quarter full. */
const BYTES_PER_ENTRY = 48;
const FIRST_SLOTS = 256;
/** A slot has a string's hash, and where its text starts and ends. An end of 0 is a free slot. */
const SLOT = 3;
/** So that no site can choose URLs that collide. */
const SEED = randomInt(2 ** 31);

/** A string in UTF-8, with its hash. One is used again and again, so that a lookup leaves no garbage. */
class Key {
  bytes = Buffer.alloc(512);
  length = 0;
  hash = SEED;

  set(text: string): this {
    if (3 * text.length > this.bytes.length) this.bytes = Buffer.alloc(3 * text.length);
    const { bytes } = this;
    const length = bytes.write(text);
    let hash = SEED;
    for (let index = 0; index < length; index++) {
      hash = Math.imul(hash ^ (bytes[index] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    this.length = length;
    this.hash = hash;
    return this;
  }
}

/** A hash table of whole strings, outside the heap. */
class Generation {
  private slots = new Int32Array(SLOT * FIRST_SLOTS);
  private readonly texts: Buffer;
  private count = 0;
  private used = 1;

  constructor(bytes: number) {
    this.texts = Buffer.allocUnsafeSlow(bytes);
  }

  hasRoomFor(key: Key): boolean {
    return this.used + key.length + (this.count + 1) * BYTES_PER_ENTRY <= this.texts.length;
  }

  has(key: Key): boolean {
    return this.slots[this.slotOf(key) + 2] !== 0;
  }

  add(key: Key): void {
    if (++this.count * 2 * SLOT > this.slots.length) this.grow();
    const slot = this.slotOf(key);
    this.slots[slot] = key.hash;
    this.slots[slot + 1] = this.used;
    this.used += key.bytes.copy(this.texts, this.used, 0, key.length);
    this.slots[slot + 2] = this.used;
  }

  /** Its slot stays taken, by an entry that equals nothing. */
  delete(key: Key): void {
    const slot = this.slotOf(key);
    if (this.slots[slot + 2] !== 0) this.slots[slot + 2] = -1;
  }

  clear(): void {
    if (this.count > 0) this.slots.fill(0);
    this.count = 0;
    this.used = 1;
  }

  /** The slot that has it, or else the free one that would. */
  private slotOf(key: Key): number {
    const { slots } = this;
    let slot = this.firstSlot(key.hash);
    while (slots[slot + 2] !== 0 && !(slots[slot] === key.hash && this.holds(slot, key)))
      slot = (slot + SLOT) % slots.length;
    return slot;
  }

  private firstSlot(hash: number): number {
    return SLOT * (hash & (this.slots.length / SLOT - 1));
  }

  private holds(slot: number, { bytes, length }: Key): boolean {
    const start = this.slots[slot + 1] as number;
    if (this.slots[slot + 2] !== start + length) return false;
    for (let index = 0; index < length; index++) if (this.texts[start + index] !== bytes[index]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    this.slots = slots;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] === 0) continue;
      let slot = this.firstSlot(old[from] as number);
      while (slots[slot + 2] !== 0) slot = (slot + SLOT) % slots.length;
      for (let field = 0; field < SLOT; field++) slots[slot + field] = old[from + field] as number;
    }
  }
}

/**
 * The strings added lately, in bounded memory: two generations, of which the older is dropped whole. As `Set`s they
 * would be most of the heap, and every full collection would have to walk them. The strings must be well-formed.
 */
export class RecentSet {
  private readonly key = new Key();
  private young: Generation;
  private old: Generation;

  constructor(generationBytes: number) {
    this.young = new Generation(Math.ceil(generationBytes));
    this.old = new Generation(Math.ceil(generationBytes));
  }

  /** Says whether the string is new, as far as this set remembers. */
  add(text: string): boolean {
    const key = this.key.set(text);
    if (this.young.has(key)) return false;
    const isNew = !this.old.has(key);
    if (!this.young.hasRoomFor(key)) {
      const { old } = this;
      this.old = this.young;
      this.young = old;
      this.young.clear();
    }
    if (this.young.hasRoomFor(key)) this.young.add(key);
    return isNew;
  }

  has(text: string): boolean {
    const key = this.key.set(text);
    return this.young.has(key) || this.old.has(key);
  }

  delete(text: string): void {
    const key = this.key.set(text);
    this.young.delete(key);
    this.old.delete(key);
  }

  clear(): void {
    this.young.clear();
    this.old.clear();
  }
}
