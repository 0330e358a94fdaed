import { randomInt } from "node:crypto";

/** What an entry takes besides its text, in a table that is at least a quarter full. */
const BYTES_PER_ENTRY = 48;
const FIRST_SLOTS = 256;
/** A slot has a string's hash, and where its text starts and ends. An end of 0 is a free slot. */
const SLOT = 3;
/** So that no site can choose URLs that collide. */
const SEED = randomInt(2 ** 31);

/** The last string that was asked about, in UTF-8. */
const asked = { bytes: Buffer.alloc(4096), length: 0, hash: SEED };

function ask(text: string): void {
  if (3 * text.length > asked.bytes.length) asked.bytes = Buffer.alloc(3 * text.length);
  const { bytes } = asked;
  const length = bytes.write(text);
  let hash = SEED;
  for (let index = 0; index < length; index++) {
    hash = Math.imul(hash ^ (bytes[index] as number), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  asked.length = length;
  asked.hash = hash;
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

  get hasRoomForAsked(): boolean {
    return this.used + asked.length + (this.count + 1) * BYTES_PER_ENTRY <= this.texts.length;
  }

  hasAsked(): boolean {
    return this.slots[this.slotOfAsked() + 2] !== 0;
  }

  addAsked(): void {
    if (++this.count * 2 * SLOT > this.slots.length) this.grow();
    const slot = this.slotOfAsked();
    this.slots[slot] = asked.hash;
    this.slots[slot + 1] = this.used;
    this.used += asked.bytes.copy(this.texts, this.used, 0, asked.length);
    this.slots[slot + 2] = this.used;
  }

  /** Its slot stays taken, by an entry that equals nothing. */
  deleteAsked(): void {
    const slot = this.slotOfAsked();
    if (this.slots[slot + 2] !== 0) this.slots[slot + 2] = -1;
  }

  clear(): void {
    if (this.count > 0) this.slots.fill(0);
    this.count = 0;
    this.used = 1;
  }

  /** The slot that has it, or else the free one that would. */
  private slotOfAsked(): number {
    const { slots } = this;
    let slot = this.firstSlot(asked.hash);
    while (slots[slot + 2] !== 0 && !(slots[slot] === asked.hash && this.isAsked(slot)))
      slot = (slot + SLOT) % slots.length;
    return slot;
  }

  private firstSlot(hash: number): number {
    return SLOT * (hash & (this.slots.length / SLOT - 1));
  }

  private isAsked(slot: number): boolean {
    const { bytes, length } = asked;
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
  private young: Generation;
  private old: Generation;

  constructor(generationBytes: number) {
    this.young = new Generation(Math.ceil(generationBytes));
    this.old = new Generation(Math.ceil(generationBytes));
  }

  /** Says whether the string is new, as far as this set remembers. */
  add(text: string): boolean {
    ask(text);
    if (this.young.hasAsked()) return false;
    const isNew = !this.old.hasAsked();
    if (!this.young.hasRoomForAsked) {
      const { old } = this;
      this.old = this.young;
      this.young = old;
      this.young.clear();
    }
    if (this.young.hasRoomForAsked) this.young.addAsked();
    return isNew;
  }

  has(text: string): boolean {
    ask(text);
    return this.young.hasAsked() || this.old.hasAsked();
  }

  delete(text: string): void {
    ask(text);
    this.young.deleteAsked();
    this.old.deleteAsked();
  }

  clear(): void {
    this.young.clear();
    this.old.clear();
  }
}
