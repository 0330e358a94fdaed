// How the bytes of records get from a worker to the main thread, leaving few buffers for the garbage collector.
import type { Records } from "./pack-records.ts";

/** A record of this size is in a buffer of its own, and is worth moving as it is. */
const LARGE = 32 << 10;

type Holder = Record<string, unknown>;

function viewsOf(records: Records): { holder: Holder; name: string; bytes: Uint8Array }[] {
  const views = [];
  for (const holder of [records, records.warc ?? {}] as Holder[]) {
    for (const name in holder) {
      const bytes = holder[name];
      if (bytes instanceof Uint8Array) views.push({ holder, name, bytes });
    }
  }
  return views;
}

function isLargeAndAlone({ buffer, length }: Uint8Array): boolean {
  return length > LARGE && buffer instanceof ArrayBuffer && buffer.byteLength === length;
}

/** Gives the buffers to transfer. A view would be copied with all of its buffer, so those are put into one of their own. */
export function movableBuffers(records: Records): ArrayBuffer[] {
  const views = viewsOf(records);
  const copied = views.filter(({ bytes }) => !isLargeAndAlone(bytes));
  const all = Buffer.allocUnsafeSlow(copied.reduce((sum, { bytes }) => sum + bytes.length, 0));
  let offset = 0;
  for (const { holder, name, bytes } of copied) {
    all.set(bytes, offset);
    holder[name] = all.subarray(offset, offset + bytes.length);
    offset += bytes.length;
  }
  return [all.buffer, ...views.flatMap(({ bytes }) => (isLargeAndAlone(bytes) ? (bytes.buffer as ArrayBuffer) : []))];
}

/** For records that have been appended. Left to the collector, their buffers would set off full collections. */
export function freeBuffers(records: Records): void {
  for (const { bytes } of viewsOf(records)) if (bytes.length > 0) (bytes.buffer as ArrayBuffer).transfer(0);
}
