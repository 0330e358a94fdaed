import { counted } from "../../crawler-pod/gaps/gap-report.ts";
import { printable } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import type { ArchiveOptions } from "../archive/job-archive.ts";
import { type JobOptions, withJobToRead } from "../job/open-job.ts";
import { count, print } from "../output/print.ts";
import { StatusLine } from "../output/status-line.ts";
import type { Damage, Progress, Verification } from "../verify/verification.ts";
import { verifyJob } from "../verify/verify-job.ts";

export type VerifyFlags = JobOptions & ArchiveOptions;

function damageLine({ crawl, file, offset, message }: Damage): string {
  return `${crawl === undefined ? "" : `in ${crawl}, `}${file}${offset === undefined ? "" : ` at offset ${offset}`}: ${message}`;
}

function* revisitLines({ earlierCrawls, missingOriginals: missing }: Verification): Generator<string> {
  for (const { name, revisits } of earlierCrawls)
    yield `The originals of ${counted(revisits, "revisit")} are in ${name}`;
  if (missing.count === 0) return;
  const advice =
    missing.crawls.length > 0
      ? `They need the crawl ${missing.crawls.join(" or ")}, which was not found: give its folder or job with --with`
      : "They are known from dedupIndexes. If a crawl has them, give it with --with";
  yield `warning: the originals of ${counted(missing.count, "revisit")}, such as ${missing.examples[0]?.url}, are not at hand. ${advice}`;
}

function* linesOf(verification: Verification): Generator<string> {
  const { job, counts, damage, damageTotal, notes } = verification;
  for (const one of damage) yield `damage: ${damageLine(one)}`;
  if (damageTotal > damage.length) yield `damage: and ${count(damageTotal - damage.length)} more`;
  for (const note of notes) yield `note: ${note}`;
  yield* revisitLines(verification);
  const inBucket = counts.filesInBucket > 0 ? `, ${count(counts.filesInBucket)} of them in the bucket` : "";
  yield `Read ${counted(counts.files, "file")} (${formatSize(counts.bytes)}) of ${counted(counts.shards, "shard")}${inBucket}`;
  const checked = [
    counted(counts.checksums, "checksum"),
    counted(counts.records, "record"),
    counted(counts.indexLines, "index line"),
    counted(counts.logLines, "log line"),
  ];
  yield `Checked ${checked.join(", ")} and ${counted(counts.revisits, "revisit")}`;
  yield damageTotal > 0 ? `${job} is damaged: ${counted(damageTotal, "finding")}` : `No damage found in ${job}`;
}

/** `trawl verify`. Gives its exit code. */
export function verify(target: string, flags: VerifyFlags): Promise<number> {
  const status = new StatusLine();
  const onProgress = ({ bytes, totalBytes, records }: Progress): void =>
    status.show(`Read ${formatSize(bytes)} of ${formatSize(totalBytes)}, ${records} records`);
  const onNotice = (text: string): void => {
    status.clear();
    console.error(printable(text, 1000));
  };
  return withJobToRead(target, flags, async (job) => {
    const verification = await verifyJob(job, { ...flags, onProgress, onNotice }).finally(() => status.clear());
    // A line feed in a damaged file must not begin a line of the report.
    await print(flags, verification, () => Array.from(linesOf(verification), (line) => printable(line, 2000)));
    return verification.damageTotal > 0 ? 1 : 0;
  });
}
