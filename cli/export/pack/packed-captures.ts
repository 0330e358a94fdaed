import { readRecords, type RecordHeader } from "../../../crawler-pod/archive/read-records.ts";
import { postedIn } from "../../archive/posted.ts";
import { waczPostQuery } from "./wacz-post.ts";
import { LineSpool } from "./line-spool.ts";
import type { Write } from "./package-writer.ts";
import { isCapture, type PackedCapture, readCapture } from "./packed-capture.ts";

/** Each is looked up in the earlier crawls. They are sorted by digest, so the first are a random sample. */
const MAX_SAMPLES = 300;

/** The revisits of one crawl whose originals the export does not have. */
export interface Lack {
  count: number;
  samples: PackedCapture[];
}

/** All captures of an export. They are sorted on disk so that each original comes just before its revisits. */
export class PackedCaptures {
  /** By crawl. Complete once `resolved` has ended. */
  readonly lacks = new Map<number, Lack>();
  private readonly lines: LineSpool;
  private readonly withTitles: boolean;

  constructor(scratch: string, { withTitles }: { withTitles: boolean }) {
    this.lines = new LineSpool(scratch, "sorted");
    this.withTitles = withTitles;
  }

  get count(): number {
    return this.lines.count;
  }

  add(capture: PackedCapture): void {
    const { digest, url, refersTo, requestBody } = capture;
    // The reply to a POST is no revisit's original.
    const group = `${digest} ${refersTo ?? url}${requestBody === undefined ? "" : " POST"}`;
    this.lines.add(`${group}\t${refersTo === undefined ? 0 : 1}${JSON.stringify(capture)}`);
  }

  /** Writes an archive file as it is, and adds its captures on the way. */
  async copy(
    bytes: AsyncIterable<Buffer>,
    write: Write,
    place: Pick<PackedCapture, "crawl" | "filename">,
    onRecord?: (header: RecordHeader, capture?: PackedCapture) => void,
  ): Promise<void> {
    async function* copied(): AsyncGenerator<Buffer> {
      for await (const chunk of bytes) {
        await write(chunk);
        yield chunk;
      }
    }
    let last: PackedCapture | undefined;
    for await (const record of readRecords(copied())) {
      const posted = record.header.url === last?.url ? await postedIn(record) : undefined;
      if (last) this.add(posted ? { ...last, requestBody: waczPostQuery(posted) } : last);
      last = undefined;
      if (!isCapture(record.header)) {
        onRecord?.(record.header);
        continue;
      }
      const read = await readCapture(record, this.withTitles);
      last = { ...read, ...place, offset: record.offset, length: await record.storedLength() };
      onRecord?.(record.header, last);
    }
    if (last) this.add(last);
  }

  /** Gives each capture once, a revisit with what its original says of the body. */
  async *resolved(isReplaced?: (revisit: PackedCapture) => boolean): AsyncGenerator<PackedCapture[]> {
    let group = "";
    let originals: PackedCapture[] = [];
    for await (const lines of this.lines.pages()) {
      const page: PackedCapture[] = [];
      for (const line of lines) {
        const tab = line.indexOf("\t");
        const capture = JSON.parse(line.slice(tab + 2)) as PackedCapture;
        if (line.slice(0, tab) !== group) {
          for (const original of originals) page.push(original);
          originals = [];
          group = line.slice(0, tab);
        }
        if (capture.refersTo !== undefined && isReplaced?.(capture)) continue;
        const [original] = originals;
        if (capture.refersTo === undefined) originals.push(capture);
        else if (!original) page.push(this.lacking(capture));
        else {
          if (!original.isOriginal) for (const one of originals) one.isOriginal = true;
          page.push({ ...capture, mediaType: capture.mediaType ?? original.mediaType, title: original.title });
        }
      }
      yield page;
    }
    yield originals;
  }

  private lacking(revisit: PackedCapture): PackedCapture {
    const lack = this.lacks.get(revisit.crawl) ?? { count: 0, samples: [] };
    this.lacks.set(revisit.crawl, lack);
    lack.count++;
    if (lack.samples.length < MAX_SAMPLES && lack.samples.at(-1)?.digest !== revisit.digest) lack.samples.push(revisit);
    return { ...revisit, lacksOriginal: true };
  }
}
