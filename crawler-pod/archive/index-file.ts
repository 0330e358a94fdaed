import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { IndexBytes, SortedIndex } from "./index-search.ts";

/** A part of an open file. */
export function bytesIn(descriptor: number, start: number, length: number): IndexBytes {
  return {
    length,
    read(position, wanted) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(wanted, length - position)));
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start + position));
    },
  };
}

export function indexInFile(folder: string, name: string): SortedIndex {
  return {
    name,
    use(work) {
      const descriptor = openSync(`${folder}/${name}`, "r");
      try {
        return work(bytesIn(descriptor, 0, fstatSync(descriptor).size));
      } finally {
        closeSync(descriptor);
      }
    },
  };
}
