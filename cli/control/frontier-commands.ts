import { accountLines } from "../../crds/list-account.ts";
import { printable } from "../../crds/values/input-error.ts";
import type { Job } from "../job/job.ts";
import { abortFetch, addUrls, queuedUris, sendCommand, unreachedRevisits, wakeHost } from "../job/job-frontier.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { readInputFile } from "../manifests/read-manifests.ts";
import { count, jsonOf, print, printLines } from "../output/print.ts";

async function warnOfRevisits(job: Job): Promise<void> {
  const warning = await unreachedRevisits(job);
  if (warning) console.error(`warning: ${warning}`);
}

/** `trawl frontier list` */
export function list(target: string, pattern: string, options: JobOptions & { limit?: number }): Promise<void> {
  return withJob(target, options, async (job) => {
    for await (const page of queuedUris(job, pattern, options.limit)) {
      await printLines(
        page.map(({ url, hops, via, source, attempts, dueAt }) =>
          options.output === "json"
            ? jsonOf({ url, hops, via, source, attempts, dueAt })
            : `${url} ${hops || "-"} ${via ?? "-"}${dueAt ? ` due ${dueAt}` : ""}`,
        ),
      );
    }
    await warnOfRevisits(job);
  });
}

/** `trawl frontier delete` */
export function remove(target: string, pattern: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    await warnOfRevisits(job);
    const { done, left } = await sendCommand(job, { action: "delete", pattern });
    const kept = left ? `; ${count(left)} stay, since they are being fetched or are a robots.txt` : "";
    await print(options, { deleted: done, kept: left }, () => [`Deleted ${count(done)} URIs${kept}`]);
  });
}

/** `trawl frontier add` */
export async function add(target: string, file: string, options: JobOptions & { again?: boolean }): Promise<void> {
  const place = file === "-" ? "the standard input" : file;
  const bytes = await readInputFile(file);
  await withJob(target, options, async (job) => {
    const { done, left, skipped, lists } = await addUrls(job, bytes, place, options.again ?? false);
    for (const line of skipped) console.error(`warning: ${printable(line, 500)}`);
    const known = left ? `; ${count(left)} were known already, which --again adds too` : "";
    await print(options, { added: done, known: left, skipped, lists }, () => [
      `Added ${count(done)} URIs${known}`,
      ...lists.flatMap((list) => accountLines(list, skipped)),
    ]);
  });
}

/** `trawl frontier probe` */
export function probe(target: string, name: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    const { host, queued } = await wakeHost(job, "probe", name);
    await print(options, { probed: host, queued }, () => [
      `${host} is tried again now, with ${count(queued)} URIs queued`,
    ]);
  });
}

/** `trawl frontier give-up` */
export function giveUp(target: string, name: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    const { host, queued } = await wakeHost(job, "giveUp", name);
    await print(options, { givenUp: host, queued }, () => [
      `Gave up ${host}. Its ${count(queued)} URIs are logged as failed`,
    ]);
  });
}

/** `trawl frontier abort` */
export function abort(target: string, url: string, options: JobOptions): Promise<void> {
  return withJob(target, options, async (job) => {
    await abortFetch(job, url);
    await print(options, { aborted: url }, () => [`Aborted ${url}`]);
  });
}
