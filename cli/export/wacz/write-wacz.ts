import { posix } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { LOG_FILES } from "../../../crawler-pod/storage/layout.ts";
import { TRAWL_VERSION } from "../../../crds/resource.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import type { JobFile } from "../../archive/archive-files.ts";
import type { CrawlSource } from "../pack/crawl-source.ts";
import type { ExportWork } from "../pack/export-work.ts";
import { warnOfLacks } from "../pack/lacking-originals.ts";
import { copyOf, type WrittenFile, type ZipWriter } from "../pack/package-writer.ts";
import { PackedCaptures } from "../pack/packed-captures.ts";
import { packArchives } from "./pack-archives.ts";
import { PageLists } from "./page-lists.ts";
import { WaczIndex } from "./wacz-index.ts";

export interface WaczContents {
  /** The WARC files. */
  files: number;
  converted: number;
  pages: number;
}

function crawlLogsOf({ listed }: CrawlSource): JobFile[] {
  return listed.filter(({ path }) => path.startsWith(LOG_FILES.crawl));
}

/** Where a reader starts: each seed, or the page that it redirects to. Only the log has hop paths in every format. */
async function addSeeds(source: CrawlSource, index: WaczIndex): Promise<void> {
  for (const log of crawlLogsOf(source)) {
    await source.read(log, async (bytes) => {
      const { promise, resolve, reject } = Promise.withResolvers<void>();
      const lines = createInterface({ input: Readable.from(bytes) })
        .once("close", resolve)
        .once("error", reject);
      lines.on("line", (line) => {
        const [, status, , url = "", hops = ""] = line.split(/ +/, 5);
        if ((status === "200" || status === "304") && /^(-|R+)$/.test(hops)) index.addSeed(url);
      });
      await promise;
    });
  }
}

function dataPackage(title: string, description: string | undefined, members: WrittenFile[]): string {
  const resources = members.map(({ path, sha256, bytes }) => ({
    name: posix.basename(path).toLowerCase(),
    path,
    hash: `sha256:${sha256}`,
    bytes,
  }));
  const about = { profile: "data-package", wacz_version: "1.1.1", title, description };
  const made = { created: new Date().toISOString(), software: `Trawl ${TRAWL_VERSION}` };
  return JSON.stringify({ ...about, ...made, resources }, null, 2);
}

/** Packs crawls as WACZ 1.1.1. The index is made from the records, so a crawl needs none of its own. */
export async function writeWacz(
  sources: CrawlSource[],
  title: string,
  zip: ZipWriter,
  work: ExportWork,
): Promise<WaczContents> {
  for (const source of sources) {
    if (source.archives.length === 0)
      throw new InputError(`${source.label}: holds no ARC or WARC file. A WACZ needs one of them in output.formats`);
    work.expectToPack([...source.archives, ...crawlLogsOf(source)]);
  }
  const captures = new PackedCaptures(work.scratch, { withTitles: true });
  const { warcs, converted, isReplaced } = await packArchives(sources, zip, captures, work.scratch);
  if (captures.count === 0)
    throw new InputError(
      `${sources.map(({ label }) => label).join(", ")}: has archived nothing that could be replayed`,
    );

  const index = new WaczIndex(work);
  for (const source of sources) await addSeeds(source, index);
  let added = 0;
  for await (const page of captures.resolved(isReplaced)) {
    for (const capture of page) index.add(capture);
    added += page.length;
    work.report("Indexing", "the captures", added / captures.count / 2);
  }
  const pages = new PageLists(work.scratch);
  const members = [...warcs, ...(await index.writeTo(zip, pages)), ...(await pages.writeTo(zip))];

  const description = sources.at(-1)?.state.spec.description;
  const { path, sha256 } = await zip.add("datapackage.json", copyOf([dataPackage(title, description, members)]));
  await zip.add("datapackage-digest.json", copyOf([JSON.stringify({ path, hash: `sha256:${sha256}` })]));
  const jobs = sources.map(({ job }) => job);
  await warnOfLacks(captures.lacks, jobs, work);
  return { files: warcs.length, converted, pages: pages.count };
}
