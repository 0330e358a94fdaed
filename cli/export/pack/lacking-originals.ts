import { basename, resolve } from "node:path";
import { InputError, printable } from "../../../crds/values/input-error.ts";
import { ArchiveFiles } from "../../archive/archive-files.ts";
import { EarlierCrawls } from "../../archive/earlier-crawls.ts";
import { JobIndex } from "../../archive/job-index.ts";
import { isCrawlFolder } from "../../job/folder-job.ts";
import type { Job } from "../../job/job.ts";
import { labelOf } from "./crawl-source.ts";
import type { ExportWork } from "./export-work.ts";
import type { PackedCapture } from "./packed-capture.ts";
import type { Lack } from "./packed-captures.ts";

interface Holders {
  /** The crawls that have some of the originals. */
  found: string[];
  /** Those that the chain names and that cannot be opened. Empty if all originals were found. */
  absent: string[];
}

async function holderOf(earlier: EarlierCrawls, revisit: PackedCapture): Promise<string | undefined> {
  for await (const index of earlier.indexes()) {
    const label = labelOf(index.files.job);
    const captures = await index.capturesLike(revisit.refersTo ?? revisit.url).catch((error: unknown) => {
      // An earlier crawl that cannot be searched is no reason to give up this export.
      if (error instanceof InputError) return [];
      throw error;
    });
    if (captures.some((capture) => !capture.revisit && capture.digest === revisit.digest)) return label;
  }
  return undefined;
}

/** Follows the chain of `dedupAgainst`, since an original may be many crawls back. */
async function holdersOf(job: Job, samples: PackedCapture[], jobs: Job[], work: ExportWork): Promise<Holders> {
  const { options } = work;
  const folders = jobs.flatMap(({ folder }) => (folder && isCrawlFolder(folder) ? resolve(folder) : []));
  const indexOf = (one: Job): JobIndex => new JobIndex(new ArchiveFiles(one, options), () => undefined);
  const earlier = new EarlierCrawls(job, { ...options, with: [...folders, ...(options.with ?? [])] }, indexOf);
  const holders = new Set<string | undefined>();
  try {
    await earlier.openNamed();
    for (const revisit of samples) {
      work.report("Indexing", `${labelOf(job)}: looking for the originals of its revisits`, 1);
      holders.add(await holderOf(earlier, revisit));
    }
  } finally {
    await earlier.close();
  }
  const given = new Set(jobs.flatMap(({ name, folder }) => (folder ? [name, basename(resolve(folder))] : [name])));
  const labels = jobs.map(labelOf).concat(folders);
  return {
    found: [...holders].flatMap((label) => (label === undefined || labels.includes(label) ? [] : label)),
    absent: holders.has(undefined) ? earlier.absent.filter((name) => !given.has(name)) : [],
  };
}

function adviceOf({ found, absent }: Holders): string {
  const sentences = [
    ...(found.length > 0 ? [`Add ${found.join(" and ")} to the export`] : []),
    ...absent.map((name) => `Add the crawl ${name} to the export, by its folder or job: it was not found`),
  ];
  return sentences.join(". ") || "No crawl that it names has them: they may be in the archives of its dedupIndexes";
}

/** Adds a warning for each crawl that has revisits without their originals. */
export async function warnOfLacks(lacks: Map<number, Lack>, jobs: Job[], work: ExportWork): Promise<void> {
  for (const [crawl, job] of jobs.entries()) {
    const lack = lacks.get(crawl);
    if (!lack) continue;
    const url = printable(lack.samples[0]?.url ?? "");
    const what =
      lack.count === 1
        ? `1 revisit whose original is not in this export, so it will not replay: ${url}`
        : `${lack.count.toLocaleString("en")} revisits whose originals are not in this export, so they will not replay, such as ${url}`;
    work.warnings.push(`${labelOf(job)} has ${what}. ${adviceOf(await holdersOf(job, lack.samples, jobs, work))}`);
  }
}
