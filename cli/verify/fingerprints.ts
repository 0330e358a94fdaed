import { hash } from "node:crypto";

/** 52 bits of a hash, so that a million captures can be compared in 8 MB. */
export function fingerprintOf(text: string): number {
  return Number.parseInt(hash("sha1", text, "hex").slice(0, 13), 16);
}

/** A list of numbers outside the JavaScript heap. */
export class NumberList {
  private values = new Float64Array(64);
  private length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  get all(): Float64Array {
    return this.values.subarray(0, this.length);
  }
}

/** Fingerprints that may repeat, each with a byte of flags. */
export class FingerprintTable {
  readonly flags: Uint8Array;
  private readonly sorted: Float64Array;

  /** It sorts the list. */
  constructor(list: NumberList) {
    this.sorted = list.all.sort();
    this.flags = new Uint8Array(this.sorted.length);
  }

  has(fingerprint: number): boolean {
    return this.sorted[this.firstPlace(fingerprint)] === fingerprint;
  }

  /** Sets a flag on the first entry that lacks it, and gives the flags that it had. Nothing if there is no such. */
  claim(fingerprint: number, flag: number): number | undefined {
    for (let place = this.firstPlace(fingerprint); this.sorted[place] === fingerprint; place++) {
      const flags = this.flags[place] ?? 0;
      if (flags & flag) continue;
      this.flags[place] = flags | flag;
      return flags;
    }
    return undefined;
  }

  /** Sets a flag on all the entries of a fingerprint, and gives the number of those that lacked it. */
  claimAll(fingerprint: number, flag: number): number {
    const first = this.firstPlace(fingerprint);
    if (this.sorted[first] !== fingerprint || (this.flags[first] ?? 0) & flag) return 0;
    const end = this.firstPlace(fingerprint + 1);
    for (let place = first; place < end; place++) this.flags[place] = (this.flags[place] ?? 0) | flag;
    return end - first;
  }

  unflagged(): FingerprintTable {
    const list = new NumberList();
    for (const [place, fingerprint] of this.sorted.entries()) if (this.flags[place] === 0) list.push(fingerprint);
    return new FingerprintTable(list);
  }

  private firstPlace(fingerprint: number): number {
    let low = 0;
    let high = this.sorted.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.sorted[middle] ?? 0) < fingerprint) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
