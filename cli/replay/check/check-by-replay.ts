import { findHeadlessBrowser } from "../../../browser-pod/find-browser.ts";
import { counted } from "../../../crawler-pod/gaps/gap-report.ts";
import { messageOf, printable } from "../../../crds/values/input-error.ts";
import { type ArchiveOptions, withArchive } from "../../archive/job-archive.ts";
import type { Job } from "../../job/job.ts";
import { readJobLogs } from "../../job/job-gaps.ts";
import { begunStatus } from "../../job/job-status.ts";
import { count } from "../../output/print.ts";
import { type LackingPage, storedLacks, storeLacks } from "../../job/replay-lacks.ts";
import type { OpenedPage } from "./open-pages.ts";
import { samplePages } from "./sample-pages.ts";

export const SAMPLE_SIZE = 50;

export interface CheckOptions extends ArchiveOptions {
  /** The size of the sample, or Infinity. */
  pages?: number;
  /** A command or a path. */
  browser?: string;
  /** What has been found until then is kept. */
  signal: AbortSignal;
  report: (text: string, share?: number) => void;
}

export interface ReplayCheck {
  opened: number;
  /** What these pages have lacked, for `jobGaps`, in case the job could not keep it. */
  lacking: LackingPage[];
  notes: string[];
}

async function hasLogins(job: Job): Promise<boolean> {
  const [{ spec, bare }, { settings }] = await Promise.all([job.read(), job.inherited()]);
  return bare === true || /"credentials":\[\{|"startCookies":\{/.test(JSON.stringify([spec, settings]));
}

/** A page that was not opened to its end has not shown that it lacks less than before. */
function merged({ url, hops, lacks, fault }: OpenedPage, before: LackingPage | undefined): LackingPage {
  const all = fault === undefined ? lacks : [...(before?.lacks ?? []), ...lacks];
  return { url, hops, lacks: [...new Map(all.map((lack) => [`${lack.post} ${lack.url}`, lack])).values()] };
}

async function keep(job: Job, pages: LackingPage[]): Promise<string[]> {
  try {
    const left = await storeLacks(job, pages);
    return left > 0 ? [`The job has no room for what ${counted(left, "page")} lacked. Patch, and check again.`] : [];
  } catch (error) {
    return [`What they lacked could not be kept, so \`trawl patch\` will not know of it: ${messageOf(error)}`];
  }
}

function notesOn(opened: OpenedPage[]): string[] {
  const [first, ...others] = opened.filter(({ fault }) => fault !== undefined);
  const summary = `Opened ${counted(opened.length, "page")} from the archive.`;
  if (!first) return [summary];
  const example = printable(`${first.url}: ${first.fault}`, 1000);
  return [summary, `${counted(others.length + 1, "page")} may lack more than is known, such as ${example}`];
}

/** Opens a sample of the archived pages, and has the job keep what they ask for in vain. */
export async function checkByReplay(job: Job, options: CheckOptions): Promise<ReplayCheck> {
  const { pages: size = SAMPLE_SIZE, signal, report } = options;
  const program = findHeadlessBrowser(options.browser, "--browser", "a check by replay");
  await begunStatus(job);
  const known = new Map((await storedLacks(job)).map((page) => [page.url, page]));
  const opened: OpenedPage[] = [];
  await withArchive(job, options, async (archive) => {
    const sample = await samplePages(archive, readJobLogs(job, { signal }), size, (read) => {
      signal.throwIfAborted();
      report(`Read ${count(read)} pages to choose from`);
    });
    // What a patch has brought these may load more.
    const again = [...known.values()].slice(0, size).map(({ url, hops }) => ({ url, hops }));
    const pages = [...new Map([...again, ...sample].map((page) => [page.url, page])).values()];
    if (pages.length === 0) return;
    const { openPages } = await import("./open-pages.ts");
    await openPages(pages, { archive, personal: await hasLogins(job) }, program, signal, (page) => {
      opened.push(page);
      report(`Opened ${count(opened.length)} of ${counted(pages.length, "page")}`, opened.length / pages.length);
    });
  });
  const lacking = opened.map((page) => merged(page, known.get(page.url)));
  const notes = [...notesOn(opened), ...(await keep(job, lacking))];
  signal.throwIfAborted();
  return { opened: opened.length, lacking, notes };
}
