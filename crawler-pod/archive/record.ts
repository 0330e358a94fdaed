import { gzipSync } from "node:zlib";
import type { Settings } from "../../crds/settings.ts";

const SMALL = 3800;

/** gzip's level, or 0 for no gzip. */
export function gzipLevelOf({ compress, compressionLevel }: Settings["output"]): number {
  return compress ? compressionLevel : 0;
}

/** What an archive file says about the crawl that wrote it. */
export interface Provenance {
  software: string;
  hostname: string;
  job: string;
  description?: string;
  userAgent: string;
  from: string;
  robots: string;
}

/** What a format puts around a record's bytes. */
export interface RecordForm {
  before: Buffer;
  after: string;
}

export function packRecord({ before, after }: RecordForm, content: Uint8Array, level: number): Buffer {
  const record = Buffer.concat([before, content, Buffer.from(after)]);
  if (level === 0) return record;
  // Setting up zlib's full tables costs more than compressing a small record does.
  const tables = record.length <= SMALL ? { windowBits: 12, memLevel: 4 } : {};
  return gzipSync(record, {
    level,
    chunkSize: Math.min(256 + (record.length >> (record.length <= SMALL ? 0 : 1)), 1 << 20),
    ...tables,
  });
}
