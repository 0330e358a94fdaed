import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { pipeline } from "node:stream/promises";
import yazl from "yazl";
import { TRAWL_VERSION } from "../../crds/resource.ts";
import { type CrawlFiles, linesOf } from "./crawl-files.ts";
import { BLOCKS, SUMMARY, writeMergedIndex } from "./merged-index.ts";

/** Where a reader starts: each download of a seed, or of the page that it redirects to. */
async function writePages(crawlLogs: string[], file: string): Promise<void> {
  const pages = [JSON.stringify({ format: "json-pages-1.0", id: "pages", title: "Seeds" })];
  for (const log of crawlLogs) {
    for await (const line of linesOf(log)) {
      const [, status, , url, hops = "", , , , fetched = "", , , notes = ""] = line.split(/ +/);
      if (status !== "200" || !/^(-|R+)$/.test(hops) || notes.includes("unwritten")) continue;
      const ts = fetched.replace(/^(....)(..)(..)(..)(..)(..).*/, "$1-$2-$3T$4:$5:$6Z");
      pages.push(JSON.stringify({ id: String(pages.length), url, ts, title: url }));
    }
  }
  await writeFile(file, `${pages.join("\n")}\n`);
}

async function hashOf(content: AsyncIterable<unknown> | Buffer[]): Promise<string> {
  const sha256 = createHash("sha256");
  for await (const bytes of content) sha256.update(bytes as Buffer);
  return `sha256:${sha256.digest("hex")}`;
}

/** Packs WARCs as WACZ 1.1.1. Nothing is compressed again, so a reader can fetch ranges. */
export async function writeWacz(
  { warcs, indexes, crawlLogs }: CrawlFiles,
  title: string,
  target: string,
  scratch: string,
): Promise<void> {
  await writeMergedIndex(indexes, scratch);
  await writePages(crawlLogs, join(scratch, "pages.jsonl"));
  const members = [
    ...[BLOCKS, SUMMARY].map((name) => ({ file: join(scratch, name), path: `indexes/${name}` })),
    ...warcs.map((file) => ({ file, path: `archive/${basename(file)}` })),
    { file: join(scratch, "pages.jsonl"), path: "pages/pages.jsonl" },
  ];
  const resources = [];
  for (const { file, path } of members) {
    resources.push({
      name: basename(path).toLowerCase(),
      path,
      hash: await hashOf(createReadStream(file)),
      bytes: (await stat(file)).size,
    });
  }
  const about = {
    profile: "data-package",
    wacz_version: "1.1.1",
    title,
    created: new Date().toISOString(),
    software: `Trawl ${TRAWL_VERSION}`,
  };
  const manifest = Buffer.from(JSON.stringify({ ...about, resources }, null, 2));

  const zip = new yazl.ZipFile();
  const output = createWriteStream(target, { flush: true });
  zip.on("error", (error: Error) => output.destroy(error));
  for (const { file, path } of members) zip.addFile(file, path, { compress: false });
  zip.addBuffer(manifest, "datapackage.json");
  zip.addBuffer(
    Buffer.from(JSON.stringify({ path: "datapackage.json", hash: await hashOf([manifest]) })),
    "datapackage-digest.json",
  );
  zip.end();
  await pipeline(zip.outputStream, output);
}
