import { hash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { indexLine } from "../../../crawler-pod/archive/cdxj.ts";
import { arcDate, digits } from "../../../crawler-pod/archive/times.ts";
import type { ExportWork } from "../pack/export-work.ts";
import { LineSpool } from "../pack/line-spool.ts";
import { copyOf, type PackageWriter, type WrittenFile } from "../pack/package-writer.ts";
import type { PackedCapture } from "../pack/packed-capture.ts";
import type { PageLists } from "./page-lists.ts";
import { indexedOf, pageOf } from "./replay-choice.ts";
import { waczKey } from "./wacz-key.ts";
import { waczPostUrl } from "../pack/wacz-post.ts";

const LINES_IN_A_BLOCK = 1000;
const BLOCKS = "index.cdx.gz";
/** In place of a time, before which it sorts. */
const SEED = "!";

/** The captures of the URLs that share a key, oldest first, and which of those URLs are seeds. */
interface KeyGroup {
  key: string;
  seeds: Set<string>;
  captures: PackedCapture[];
}

/** What ReplayWeb.page asks the index for. */
function askedUrl({ url, requestBody }: PackedCapture): string {
  return requestBody === undefined ? url : waczPostUrl(url, requestBody);
}

function lineOf(key: string, capture: PackedCapture, isNewest: boolean): string {
  const { time, refersTo, filename, offset, length } = capture;
  const mediaType = refersTo === undefined ? (capture.mediaType ?? "no-type") : "warc/revisit";
  const line = indexLine({ ...capture, key, mediaType }, filename, offset, length);
  // A revisit names its original to the millisecond, and ReplayWeb.page would take the next capture for it.
  const needsMilliseconds = capture.isOriginal && !isNewest;
  return needsMilliseconds ? `${key} ${digits(time)}${line.slice(`${key} ${arcDate(time)}`.length)}` : line;
}

/** A WACZ's index: gzipped blocks, and a summary by which a reader fetches only the block that it needs. */
export class WaczIndex {
  private readonly lines: LineSpool;
  private readonly work: ExportWork;

  constructor(work: ExportWork) {
    this.lines = new LineSpool(work.scratch, "sorted");
    this.work = work;
  }

  add(capture: PackedCapture): void {
    this.lines.add(`${waczKey(askedUrl(capture))} ${digits(capture.time)} ${JSON.stringify(capture)}`);
  }

  addSeed(url: string): void {
    this.lines.add(`${waczKey(url)} ${SEED} ${url}`);
  }

  /** Fills `pages` on the way. */
  async writeTo(writer: PackageWriter, pages: PageLists): Promise<WrittenFile[]> {
    const summary = [`!meta 0 ${JSON.stringify({ format: "cdxj-gzip-1.0", filename: BLOCKS })}\n`];
    const blocks = await writer.add(`indexes/${BLOCKS}`, async (write) => {
      const lines: string[] = [];
      let offset = 0;
      const endBlock = (): Promise<void> => {
        const position = lines[0]?.split(" ", 2).join(" ");
        const block = gzipSync(lines.splice(0).join(""));
        const digest = `sha256:${hash("sha256", block)}`;
        summary.push(`${position} ${JSON.stringify({ offset, length: block.length, digest })}\n`);
        offset += block.length;
        return write(block);
      };
      for await (const group of this.groups()) {
        for (const line of this.linesOf(group, pages)) if (lines.push(line) === LINES_IN_A_BLOCK) await endBlock();
      }
      if (lines.length > 0) await endBlock();
    });
    return [blocks, await writer.add("indexes/index.idx", copyOf(summary))];
  }

  private linesOf({ key, seeds, captures }: KeyGroup, pages: PageLists): string[] {
    const lines: string[] = [];
    for (const [url, all] of Map.groupBy(captures, askedUrl)) {
      const indexed = indexedOf(all);
      const page = pageOf(indexed, seeds.has(url));
      if (page) pages.add(page, seeds.has(url));
      for (const capture of indexed) lines.push(lineOf(key, capture, capture === indexed.at(-1)));
    }
    return lines.sort();
  }

  private async *groups(): AsyncGenerator<KeyGroup> {
    let group: KeyGroup | undefined;
    let read = 0;
    for await (const lines of this.lines.pages()) {
      for (const line of lines) {
        const [key = "", time = ""] = line.split(" ", 2);
        const rest = line.slice(key.length + time.length + 2);
        if (group?.key !== key) {
          if (group) yield group;
          group = { key, seeds: new Set(), captures: [] };
        }
        if (time === SEED) group.seeds.add(rest);
        else group.captures.push(JSON.parse(rest) as PackedCapture);
      }
      read += lines.length;
      this.work.report("Indexing", "the captures", 0.5 + read / this.lines.count / 2);
    }
    if (group) yield group;
  }
}
