import { createHash, randomUUID } from "node:crypto";
import { appendFileSync, createReadStream, rmSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { buffer } from "node:stream/consumers";
import { createGzip } from "node:zlib";
import { decodeXML } from "entities/decode";
import { digestLabel, digestOf } from "../../../crawler-pod/archive/digest.ts";
import { type ArchiveRecord, readRecords, type RecordHeader } from "../../../crawler-pod/archive/read-records.ts";
import { packRecord } from "../../../crawler-pod/archive/record.ts";
import { isoSeconds } from "../../../crawler-pod/archive/times.ts";
import { TRAWL_VERSION } from "../../../crds/resource.ts";
import type { Write } from "../pack/package-writer.ts";
import { isCapture, readCapture, type ReadCapture } from "../pack/packed-capture.ts";

/** A WARC's header has the digests of its block, so the block is held until it has been read: on disk if it is larger. */
const MAX_BLOCK_IN_MEMORY = 4 << 20;
const LEVEL = 4;
/** What is that large is mostly compressed already. */
const LARGE_LEVEL = 1;
const RECORD_END = "\r\n\r\n";
/** The fields of a warcinfo, by the elements of an ARC's header. */
const INFO_FIELDS = {
  software: "arc:software",
  hostname: "arc:hostname",
  operator: "arc:operator",
  publisher: "dc:publisher",
  audience: "dcterms:audience",
  isPartOf: "dcterms:isPartOf",
  description: "dc:description",
  robots: "arc:robots",
  "http-header-user-agent": "arc:http-header-user-agent",
  "http-header-from": "arc:http-header-from",
};

type Fields = Record<string, string | undefined>;

function fieldLines(fields: Fields): string {
  return Object.entries(fields)
    .map(([name, value]) => (value ? `${name}: ${value}\r\n` : ""))
    .join("");
}

function warcHeader(type: string, time: number, fields: Fields, length: number): Buffer {
  const first = { "WARC-Type": type, "WARC-Date": isoSeconds(time), "WARC-Record-ID": `<urn:uuid:${randomUUID()}>` };
  return Buffer.from(`WARC/1.1\r\n${fieldLines({ ...first, ...fields })}Content-Length: ${length}\r\n\r\n`);
}

async function warcinfo(record: ArchiveRecord, { arcName, filename }: Conversion): Promise<Buffer> {
  const xml = record.header.blockLength > MAX_BLOCK_IN_MEMORY ? "" : (await buffer(record.block())).toString();
  const info: Fields = { format: "WARC File Format 1.1" };
  for (const [field, element] of Object.entries(INFO_FIELDS))
    info[field] = decodeXML(new RegExp(`<${element}>([^<]*)`).exec(xml)?.[1] ?? "").replace(/\p{Cc}+/gu, " ");
  const block = Buffer.from(fieldLines({ ...info, convertedFrom: arcName, convertedBy: `Trawl ${TRAWL_VERSION}` }));
  const fields = {
    "WARC-Filename": filename,
    "WARC-Block-Digest": digestOf(block),
    "Content-Type": "application/warc-fields",
  };
  const before = warcHeader("warcinfo", record.header.time, fields, block.length);
  return packRecord({ before, after: RECORD_END }, block, LEVEL);
}

function contentTypeOf({ isHttp, contentType }: RecordHeader): string {
  if (isHttp) return "application/http; msgtype=response";
  return /^[\w.+-]+\/[\w.+-]+$/.test(contentType) ? contentType : "application/octet-stream";
}

/** Gives the length of the member. */
async function writeLarge(header: Buffer, blockFile: string, write: Write): Promise<number> {
  let length = 0;
  async function* whole(): AsyncGenerator<Buffer> {
    yield header;
    yield* createReadStream(blockFile, { highWaterMark: 1 << 20 });
    yield Buffer.from(RECORD_END);
  }
  await pipeline(whole, createGzip({ level: LARGE_LEVEL, chunkSize: 256 << 10 }), async (member) => {
    for await (const bytes of member as AsyncIterable<Buffer>) {
      length += bytes.length;
      await write(bytes);
    }
  });
  return length;
}

export interface Conversion {
  arcName: string;
  /** The WARC's. */
  filename: string;
  scratch: string;
  /** Whether a record is left out. `capture` is unset for a DNS answer. */
  skips: (header: RecordHeader, capture: ReadCapture | undefined) => boolean;
  onCapture: (capture: ReadCapture, offset: number, length: number) => void;
}

/** Writes an ARC's records as a gzipped WARC, with each block as it is. Nothing is written if all are left out. */
export async function convertArc(arc: AsyncIterable<Buffer>, write: Write, conversion: Conversion): Promise<void> {
  const blockFile = join(conversion.scratch, "block");
  let info: Buffer = Buffer.alloc(0);
  let offset = 0;
  for await (const record of readRecords(arc)) {
    const { header } = record;
    if (header.type === "warcinfo") {
      info = await warcinfo(record, conversion);
      continue;
    }
    const isLarge = header.blockLength > MAX_BLOCK_IN_MEMORY;
    const blockHash = createHash("sha1");
    const chunks: Buffer[] = [];
    if (isLarge) rmSync(blockFile, { force: true });
    record.onChunk = (chunk) => {
      blockHash.update(chunk);
      if (isLarge) appendFileSync(blockFile, chunk);
      else chunks.push(chunk);
    };
    const capture = isCapture(header) ? await readCapture(record, true) : undefined;
    await record.storedLength();
    if (conversion.skips(header, capture)) continue;

    if (offset === 0) {
      await write(info);
      offset = info.length;
    }
    const fields = {
      "WARC-Target-URI": header.url,
      "WARC-IP-Address": header.address,
      // An ARC does not say why.
      "WARC-Truncated": capture?.cut && "unspecified",
      "WARC-Payload-Digest": capture?.digest,
      "WARC-Block-Digest": digestLabel(blockHash.digest()),
      "Content-Type": contentTypeOf(header),
    };
    const before = warcHeader(header.type, header.time, fields, header.blockLength);
    const member = isLarge ? undefined : packRecord({ before, after: RECORD_END }, Buffer.concat(chunks), LEVEL);
    if (member) await write(member);
    const length = member?.length ?? (await writeLarge(before, blockFile, write));
    if (capture) conversion.onCapture(capture, offset, length);
    offset += length;
  }
}
