import { hash } from "node:crypto";

/** 128 bits, so that no two texts of a crawl are taken for one. */
const WORDS = 4;

/** Finds the slot that has these words, or the empty one where they belong. */
function slotOf(table: Uint32Array, words: Uint32Array): number {
  for (let slot = ((words[1] ?? 0) * WORDS) % table.length; ; slot = (slot + WORDS) % table.length) {
    if (table[slot] === 0 || words.every((word, place) => table[slot + place] === word)) return slot;
  }
}

function wordsOf(text: string): Uint32Array {
  const digest = hash("sha256", text, "buffer");
  // The first word is never 0, which marks an empty slot.
  return Uint32Array.from({ length: WORDS }, (_, place) => digest.readUInt32LE(4 * place) | Number(place === 0));
}

/** A set of texts that takes 32 MiB for a million, outside the heap. */
export class FingerprintSet {
  private table = new Uint32Array(1024 * WORDS);
  private size = 0;

  add(text: string): void {
    const words = wordsOf(text);
    const slot = slotOf(this.table, words);
    if (this.table[slot] !== 0) return;
    this.table.set(words, slot);
    if (++this.size * WORDS > 0.75 * this.table.length) this.grow();
  }

  has(text: string): boolean {
    return this.table[slotOf(this.table, wordsOf(text))] !== 0;
  }

  private grow(): void {
    const old = this.table;
    this.table = new Uint32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += WORDS) {
      const words = old.subarray(slot, slot + WORDS);
      if (words[0] !== 0) this.table.set(words, slotOf(this.table, words));
    }
  }
}
