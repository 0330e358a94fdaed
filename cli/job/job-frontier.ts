import type { ListedUri } from "../../crawler-pod/pod/queued-route.ts";
import { type Command, type CommandResult, MAX_URLS_AT_ONCE } from "../../crawler-pod/shard/commands.ts";
import { isReport, type ShardAnswer } from "../../crds/control.ts";
import type { ListAccount } from "../../crds/list-account.ts";
import { ListReader } from "../../crds/list-reader.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { parseSeedLine, quoted } from "../../crds/values/seeds.ts";
import { activeShards, type Job } from "./job.ts";
import { begunStatus } from "./job-status.ts";

/** Each host's URIs are in the order in which they will be fetched. Those that wait for a revisit have `dueAt`. */
export async function* queuedUris(
  job: Job,
  pattern: string,
  limit = Infinity,
  signal?: AbortSignal,
): AsyncGenerator<ListedUri[]> {
  let wanted = limit;
  for (const shard of activeShards(await begunStatus(job))) {
    for await (const page of job.shards.pages<ListedUri>(shard, "queued", { pattern }, signal)) {
      yield page.slice(0, wanted);
      wanted -= page.length;
      if (wanted <= 0) return;
    }
  }
}

/** Set if the job has URIs that wait for a revisit in pods of release 0.1.0, which neither list nor delete those. */
export async function unreachedRevisits(job: Job): Promise<string | undefined> {
  const { status } = await job.read();
  if (!status.progress?.scheduled) return undefined;
  const answers = await Promise.all(activeShards(status).map((shard) => job.shards.get<ShardAnswer>(shard, "report")));
  return answers.some((answer) => isReport(answer) && !answer.results && answer.counters.scheduled > 0)
    ? `URIs that wait for a revisit are left out, since ${job.name} runs release 0.1.0 of the crawler`
    : undefined;
}

export async function sendCommand(job: Job, command: Command): Promise<CommandResult> {
  const { status, hasController } = await job.read();
  if (!hasController) throw new InputError(`no crawl is running in ${job.folder}. One that is paused will do`);
  if (!["Running", "Pausing", "Paused", "Checkpointing"].includes(status.phase ?? ""))
    throw new InputError(`${job.name} is ${status.phase ?? "Pending"}, and must be running or paused for that`);
  const result = await job.shards.sendCommand(activeShards(status), command);
  if ((await job.read()).status.control?.generation !== status.control?.generation)
    throw new Error(
      `${job.name} was resized or restored meanwhile, so the command may have missed a part. Give it again`,
    );
  return result;
}

/** Adds the URLs of a list like those of seeds. Lines that are none are skipped, with a message. */
export async function addUrls(
  job: Job,
  list: Uint8Array,
  place: string,
  again: boolean,
): Promise<CommandResult & { skipped: string[]; lists: ListAccount[] }> {
  const parse: typeof parseSeedLine = (text) => {
    const line = parseSeedLine(text);
    return line?.kind === "include" || line?.kind === "exclude"
      ? { kind: "invalid", fault: `skipped ${quoted(text)}: + and - lines belong among the seeds` }
      : line;
  };
  const lists = new ListReader();
  const urls = lists.readFile(list, parse, place).map(({ target }) => target);
  const skipped = lists.warnings;
  if (urls.length === 0) throw new InputError([...skipped, `${place}: holds no URL`].join("\n"));
  const unique = [...new Set(urls)];
  const total = { done: 0, left: 0, skipped, lists: lists.accounts };
  for (let at = 0; at < unique.length; at += MAX_URLS_AT_ONCE) {
    const { done, left } = await sendCommand(job, {
      action: "add",
      urls: unique.slice(at, at + MAX_URLS_AT_ONCE),
      again,
    });
    total.done += done;
    total.left += left;
  }
  return total;
}

/** Probes a host that waits after a failure now, or gives it up. Gives the number of its queued URIs. */
export async function wakeHost(
  job: Job,
  action: "probe" | "giveUp",
  written: string,
): Promise<{ host: string; queued: number }> {
  const host = URL.parse(written.includes("://") ? written : `http://${written}`)?.hostname.replace(/\.$/, "");
  if (!host) throw new InputError(`${written}: is not a host's name`);
  const { done, left } = await sendCommand(job, { action, host });
  if (done > 0) return { host, queued: done };
  const state = left > 0 ? "is not waiting after a failure" : "has no queued URIs";
  throw new InputError(`${host}: ${state}. \`trawl report frontier\` lists the hosts and what they wait for`);
}

export async function abortFetch(job: Job, url: string): Promise<CommandResult> {
  const result = await sendCommand(job, { action: "abort", url: URL.parse(url)?.href ?? url });
  if (result.done === 0)
    throw new InputError(`${url}: is not being fetched. The report "fetches" lists those that are`);
  return result;
}
