import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { fingerprintOf, FingerprintTable, NumberList } from "./fingerprints.ts";
import { eachLine } from "./lines.ts";

const CHUNK_BYTES = 256 << 10;

export interface Revisit {
  file: string;
  offset: number;
  url: string;
  /** The URL of its original. */
  of: string;
  digest: string;
}

/** What a replay looks an original up by: the index key of its URL, and its digest. */
export function originalFingerprint(key: string, digest: string): number {
  return fingerprintOf(`${key} ${digest}`);
}

/** A job's revisits and the records that could be their originals. The revisits wait in a file that has no name. */
export class Revisits {
  count = 0;
  private readonly originals = new NumberList();
  private readonly wanted = new NumberList();
  private descriptor: number | undefined;
  private unwritten = "";

  addOriginal(key: string, digest: string): void {
    this.originals.push(originalFingerprint(key, digest));
  }

  addRevisit(revisit: Revisit): void {
    this.count++;
    this.wanted.push(originalFingerprint(indexKey(revisit.of), revisit.digest));
    this.unwritten += `${JSON.stringify(revisit)}\n`;
    if (this.unwritten.length >= CHUNK_BYTES) this.flush();
  }

  /** The fingerprint of each revisit's original that the job does not have itself. */
  withoutOriginal(): NumberList {
    const own = new FingerprintTable(this.originals);
    const lacking = new NumberList();
    for (const fingerprint of this.wanted.all) if (!own.has(fingerprint)) lacking.push(fingerprint);
    return lacking;
  }

  /** Calls back for each revisit that wants one of some originals. */
  async each(originals: FingerprintTable, onRevisit: (revisit: Revisit) => void): Promise<void> {
    const wanted = this.wanted.all;
    let place = 0;
    await eachLine(this.written(), ({ text }) => {
      if (originals.has(wanted[place++] ?? NaN)) onRevisit(JSON.parse(text) as Revisit);
    });
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private flush(): number {
    if (this.descriptor === undefined) {
      const file = join(tmpdir(), `trawl-revisits-${randomUUID()}`);
      this.descriptor = openSync(file, "ax+", 0o600);
      unlinkSync(file);
    }
    appendFileSync(this.descriptor, this.unwritten);
    this.unwritten = "";
    return this.descriptor;
  }

  private async *written(): AsyncGenerator<Buffer> {
    const descriptor = this.flush();
    for (let position = 0; ; await nextTurn()) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(descriptor, chunk, 0, CHUNK_BYTES, position);
      if (length === 0) return;
      position += length;
      yield chunk.subarray(0, length);
    }
  }
}
