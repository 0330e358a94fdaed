import type { RecordHeader } from "../../../crawler-pod/archive/read-records.ts";
import { LineSpool } from "../pack/line-spool.ts";
import type { PackedCapture, ReadCapture } from "../pack/packed-capture.ts";
import { FingerprintSet } from "./fingerprint-set.ts";

/** What the two records of one download have in common. A DNS answer is no capture. */
function downloadOf(crawl: number, { url, time }: Pick<RecordHeader, "url" | "time">, capture?: ReadCapture): string {
  return `${crawl} ${url} ${Math.floor(time / 1000)} ${capture?.status} ${capture?.digest}`;
}

/**
 * A job that writes ARC and WARC has two records of each download. Its formats can be edited mid-crawl, so each record
 * of an ARC is looked for in the WARCs. The twin of a revisit is kept if the export lacks the revisit's original.
 */
export class Twins {
  private readonly bodies = new FingerprintSet();
  private readonly inWarcs = new FingerprintSet();
  private readonly kept = new FingerprintSet();
  private readonly revisits: LineSpool;

  constructor(scratch: string) {
    this.revisits = new LineSpool(scratch, "asAdded");
  }

  /** For the captures of any crawl. */
  noteBody({ digest, url, refersTo }: ReadCapture): void {
    if (refersTo === undefined) this.bodies.add(`${digest} ${url}`);
  }

  /** For the records in the WARCs of a crawl that has ARCs too. */
  noteRecord(crawl: number, header: RecordHeader, capture: ReadCapture | undefined): void {
    const download = downloadOf(crawl, header, capture);
    if (capture?.refersTo === undefined) this.inWarcs.add(download);
    else this.revisits.add(`${capture.digest} ${capture.refersTo}\t${download}`);
  }

  /** Comes after all that is noted, and before `needs`. */
  async settle(): Promise<void> {
    for await (const lines of this.revisits.pages()) {
      for (const [body = "", download = ""] of lines.map((line) => line.split("\t")))
        if (this.bodies.has(body)) this.inWarcs.add(download);
    }
  }

  /** Whether the export needs this record of an ARC. */
  needs(crawl: number, header: RecordHeader, capture: ReadCapture | undefined): boolean {
    const download = downloadOf(crawl, header, capture);
    if (this.inWarcs.has(download)) return false;
    this.kept.add(download);
    return true;
  }

  replaces(revisit: PackedCapture): boolean {
    return this.kept.has(downloadOf(revisit.crawl, revisit, revisit));
  }
}
