import type { Settings } from "../../crds/settings.ts";
import { gzipParts } from "./gzip.ts";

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
  const parts = [before, content, Buffer.from(after)];
  return level === 0 ? Buffer.concat(parts) : gzipParts(parts, level);
}
