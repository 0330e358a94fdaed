import { isoSeconds } from "../../../crawler-pod/archive/times.ts";
import { LineSpool } from "../pack/line-spool.ts";
import type { PackageWriter, WrittenFile } from "../pack/package-writer.ts";
import type { PackedCapture } from "../pack/packed-capture.ts";

/** ReplayWeb.page loads all of pages.jsonl before it shows anything. */
const MAX_LISTED_FIRST = 50_000;

/** A WACZ's pages: the seeds and then the others in pages.jsonl, and what is too much for that in extraPages.jsonl. */
export class PageLists {
  count = 0;
  private readonly seeds: LineSpool;
  private readonly others: LineSpool;
  private readonly extra: LineSpool;

  constructor(scratch: string) {
    this.seeds = new LineSpool(scratch, "asAdded");
    this.others = new LineSpool(scratch, "asAdded");
    this.extra = new LineSpool(scratch, "asAdded");
  }

  add({ url, time, title = url }: PackedCapture, isSeed: boolean): void {
    const list = isSeed ? this.seeds : this.others.count < MAX_LISTED_FIRST ? this.others : this.extra;
    list.add(JSON.stringify({ id: String(++this.count), url, ts: isoSeconds(time), title, seed: isSeed || undefined }));
  }

  async writeTo(writer: PackageWriter): Promise<WrittenFile[]> {
    const add = (name: string, id: string, title: string, lists: LineSpool[]): Promise<WrittenFile> =>
      writer.add(`pages/${name}.jsonl`, async (write) => {
        await write(`${JSON.stringify({ format: "json-pages-1.0", id, title })}\n`);
        for (const list of lists) for await (const text of list.text()) await write(text);
      });
    const written = [await add("pages", "pages", "Pages", [this.seeds, this.others])];
    if (this.extra.count > 0) written.push(await add("extraPages", "extra-pages", "More pages", [this.extra]));
    return written;
  }
}
