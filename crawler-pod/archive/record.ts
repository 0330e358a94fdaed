import type { Settings } from "../../crds/settings.ts";
import { gzipParts } from "./gzip.ts";

/** gzip's level, or 0 for no gzip. */
export function gzipLevelOf({ compress, compressionLevel }: Settings["output"]): number {
  return compress ? compressionLevel : 0;
}

/** Who has made an archive, and for whom. Each is one line of text. */
export type Attribution = Pick<Settings["identity"], "operator" | "organization" | "audience">;

/** A line break would begin another field of a WARC's header, and XML has no place for most control characters. */
function oneLine(text = ""): string | undefined {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\uFFFE\uFFFF]+/gu, " ").trim() || undefined;
}

export function attributionOf({ operator, organization, audience }: Attribution): Attribution {
  return { operator: oneLine(operator), organization: oneLine(organization), audience: oneLine(audience) };
}

/** What an archive file says about the crawl that wrote it. */
export interface Provenance extends Attribution {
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
