import { checksumLine } from "../../../crawler-pod/storage/manifest.ts";
import { INDEX_FOLDER, MIRROR_FOLDER, splitRoot } from "../../../crawler-pod/storage/layout.ts";
import { archivesAmong, type JobFile } from "../../archive/archive-files.ts";
import { allShards } from "../../job/job.ts";
import type { CrawlSource } from "../pack/crawl-source.ts";
import type { ExportWork } from "../pack/export-work.ts";
import { warnOfLacks } from "../pack/lacking-originals.ts";
import { LineSpool } from "../pack/line-spool.ts";
import { copyOf, type Fill, type PackageWriter } from "../pack/package-writer.ts";
import { PackedCaptures } from "../pack/packed-captures.ts";
import { UniqueNames } from "../pack/unique-names.ts";
import { type BaggedCrawl, bagInfo } from "./bag-info.ts";
import { papersOf } from "./job-papers.ts";
import { payloadPath } from "./payload-names.ts";

const DECLARATION = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";
const RENAMED_FILE = "renamed-files.jsonl";

/** A bag's data/, and what its tag files say of it. */
class Payload {
  files = 0;
  bytes = 0;
  readonly manifest: LineSpool;
  readonly renamed: LineSpool;
  private readonly writer: PackageWriter;

  constructor(writer: PackageWriter, scratch: string) {
    this.writer = writer;
    this.manifest = new LineSpool(scratch, "asAdded");
    this.renamed = new LineSpool(scratch, "asAdded");
  }

  async add(wanted: string, fill: Fill): Promise<void> {
    const { path, bytes, sha256 } = await this.writer.add(payloadPath(wanted), fill);
    this.manifest.add(checksumLine(sha256, path).trimEnd());
    if (path !== wanted) this.renamed.add(JSON.stringify({ path, original: wanted }));
    this.files++;
    this.bytes += bytes;
  }
}

/** A shard lists neither its state nor any Secret. */
async function shardFilesOf({ files, listed, state }: CrawlSource): Promise<JobFile[]> {
  const lists = [listed];
  for (const shard of state.status.uploads ? allShards(state.status) : []) {
    const own = listed.filter((file) => file.shard === shard);
    const plans = await files.plans.among(shard, own);
    if (!plans.some(({ plan }) => plan?.settings.output?.formats?.includes("Mirror"))) continue;
    // Any name that is wanted and cannot be found makes it an error if the bucket does not answer.
    const deletes = plans.some(({ plan }) => plan?.settings.output?.upload?.deleteLocal);
    if (deletes) lists.push(await files.listBucket(shard, [MIRROR_FOLDER], own, [MIRROR_FOLDER]));
  }
  // Closing an index replaces it, so those that are open are read as soon after the listing as can be.
  const isOpenIndex = ({ path, growing }: JobFile): number => Number(!!growing && path.startsWith(`${INDEX_FOLDER}/`));
  return lists.flat().sort((a, b) => isOpenIndex(b) - isOpenIndex(a));
}

/** As the job last had it, with what its profile and its command line gave. */
async function identityOf({ files, listed, state }: CrawlSource): Promise<BaggedCrawl["identity"]> {
  const plans = await files.plans.among(
    0,
    listed.filter(({ shard }) => shard === 0),
  );
  const last = plans.find(({ path }) => path.includes(`-${state.status.control?.revision}.`)) ?? plans[0];
  return last?.plan?.settings.identity;
}

/** Writes a bag of RFC 8493 with a folder in data/ for each crawl, and gives the size of that payload. */
export async function writeBag(
  sources: CrawlSource[],
  writer: PackageWriter,
  work: ExportWork,
): Promise<{ files: number; bytes: number }> {
  const lists: JobFile[][] = [];
  for (const source of sources) lists.push(await shardFilesOf(source));
  for (const files of lists) work.expectToPack(files);
  const payload = new Payload(writer, work.scratch);
  const captures = new PackedCaptures(work.scratch, { withTitles: false });
  // Only a WARC has revisits. Without one, no record needs to be read a second time.
  const mayLack = sources.some(({ archives }) => archives.some(({ name }) => /\.warc(\.gz)?$/.test(name)));
  const names = new UniqueNames();
  const crawls: BaggedCrawl[] = [];

  for (const [crawl, source] of sources.entries()) {
    const name = names.take(source.job.name.replace(/^\.|[^\w.-]/g, "_") || "crawl");
    crawls.push({ name, state: source.state, identity: await identityOf(source) });
    for (const file of lists[crawl] ?? []) {
      const filename = mayLack ? archivesAmong([file])[0]?.name : undefined;
      // As in the bucket, the files of all output.paths are together.
      await payload.add(`data/${name}/shard-${file.shard}/${splitRoot(file.path)[1]}`, (write) =>
        source.read(file, (bytes) =>
          filename ? captures.copy(bytes, write, { crawl, filename }) : copyOf(bytes)(write),
        ),
      );
    }
    for await (const [path, fill] of papersOf(source, work)) await payload.add(`data/${name}/${path}`, fill);
  }
  let resolved = 0;
  for await (const page of captures.resolved()) {
    resolved += page.length;
    work.report("Indexing", "the revisits", resolved / captures.count);
  }
  const jobs = sources.map(({ job }) => job);
  await warnOfLacks(captures.lacks, jobs, work);
  if (payload.renamed.count > 0)
    work.warnings.push(
      `${payload.renamed.count.toLocaleString("en")} of the files have other names in the bag, such as ^ for %, since validators disagree about those characters. Its ${RENAMED_FILE} lists them`,
    );

  const tags = [
    await writer.add("bagit.txt", copyOf([DECLARATION])),
    await writer.add("bag-info.txt", copyOf([bagInfo(crawls, payload, work.warnings)])),
    await writer.add("manifest-sha256.txt", copyOf(payload.manifest.text())),
  ];
  if (payload.renamed.count > 0) tags.push(await writer.add(RENAMED_FILE, copyOf(payload.renamed.text())));
  await writer.add("tagmanifest-sha256.txt", copyOf(tags.map(({ sha256, path }) => checksumLine(sha256, path))));
  return { files: payload.files, bytes: payload.bytes };
}
