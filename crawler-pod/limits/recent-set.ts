const BYTES_PER_ENTRY = 64;

/** The strings added lately, in bounded memory: two generations, of which the older is dropped whole. */
export class RecentSet {
  private readonly generationBytes: number;
  private young = new Set<string>();
  private old = new Set<string>();
  private bytes = 0;

  constructor(generationBytes: number) {
    this.generationBytes = generationBytes;
  }

  /** Says whether the string is new, as far as this set remembers. */
  add(text: string): boolean {
    if (this.young.has(text)) return false;
    const isNew = !this.old.has(text);
    this.bytes += text.length + BYTES_PER_ENTRY;
    if (this.bytes > this.generationBytes) {
      this.old = this.young;
      this.young = new Set();
      this.bytes = 0;
    }
    this.young.add(text);
    return isNew;
  }

  has(text: string): boolean {
    return this.young.has(text) || this.old.has(text);
  }

  delete(text: string): void {
    this.young.delete(text);
    this.old.delete(text);
  }

  clear(): void {
    this.old = new Set();
    this.young = new Set();
    this.bytes = 0;
  }
}
