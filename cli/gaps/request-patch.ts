import { randomBytes } from "node:crypto";
import { isPostGap, LOOP_REASON } from "../../crawler-pod/gaps/gap.ts";
import type { Gap } from "../../crawler-pod/gaps/gap-summary.ts";
import type { ReadLog } from "../../crawler-pod/gaps/logged-gaps.ts";
import { parseEmbeds } from "../../crawler-pod/logs/embeds-log.ts";
import { seedUrl } from "../../crawler-pod/uri/resolve-link.ts";
import { hasEnded } from "../../crds/job-status.ts";
import {
  MAX_PATCH_URLS,
  type Patch,
  type PatchEmbed,
  PATCH_REFUSED,
  patchId,
  patchUrl,
  takesGaps,
  whyUnpatchable,
  type WrittenPatch,
} from "../../crds/patch.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { hasState } from "../folder/stored-plan.ts";
import { hasOpenPatch } from "../job/controls.ts";
import type { Job, JobState } from "../job/job.ts";
import { type GapsOptions, jobGaps, readJobLogs } from "../job/job-gaps.ts";
import { newNote } from "../job/journal.ts";
import type { OpenLack } from "../job/replay-gaps.ts";
import { storedLacks } from "../job/replay-lacks.ts";
import { archivedWell } from "./logged-urls.ts";

/** A CrawlJob must stay far under the API server's limit, with its seeds. */
const MAX_URL_BYTES = 500_000;
const MAX_DEPTH = 8;
const URLS_IN_A_NOTE = 10;
const FLAGS = ["ignoreRobots", "ignoreScope", "followLinks"] as const;

export interface PatchWish extends Pick<WrittenPatch, "ignoreRobots" | "ignoreScope" | "followLinks"> {
  /** With none, the gaps. */
  urls: string[];
}

export interface RequestedPatch {
  /** Unset if there is nothing to fetch. */
  id?: string;
  /** The URLs that were given, without those that are archived well. */
  named: string[];
  archived: string[];
}

/** Whether the URL has to be asked for by name, since a request that ends as it did would archive it twice. */
function isCutBySetting({ status, cause, reason }: Gap): boolean {
  return status > 0 && cause !== "error" && !reason.includes("time");
}

function isLoop({ reason }: Gap): boolean {
  return reason === LOOP_REASON;
}

/** The gaps that some documents need, by themselves or through their parts. */
async function gapsUnder(urls: string[], gaps: Map<string, Gap>, read: ReadLog): Promise<Gap[]> {
  const reached = new Set(urls);
  for (let depth = 0, before = 0; reached.size > before && depth < MAX_DEPTH; depth++) {
    before = reached.size;
    for await (const page of read("embeds")) {
      const lines = page.filter((line) => reached.has(line.split(" ", 2)[1] ?? ""));
      for (const url of structuredClone(lines).flatMap((line) => parseEmbeds(line)?.needs ?? [])) reached.add(url);
    }
  }
  return [...reached].flatMap((url) => gaps.get(url) ?? []);
}

/** Those that are among the URLs, or that a page among them has lacked. */
async function lacksOf(job: Job, urls: string[], lacks: OpenLack[]): Promise<OpenLack[]> {
  const given = new Set(urls);
  const pages = (await storedLacks(job)).filter(({ url }) => given.has(url));
  const needed = new Set(pages.flatMap((page) => page.lacks.map(({ url }) => url)));
  return lacks.filter(({ url }) => given.has(url) || needed.has(url));
}

/** Gaps that the shards do not know as such: only the logs of all of them together show that. */
function isUnknownToShards(gap: Gap, { status: { control } }: JobState, wish: PatchWish): boolean {
  const { hops, cause } = gap;
  if (isLoop(gap)) return true;
  if (cause === "scope") return wish.ignoreScope === true;
  return cause === "error" && (/[XI]R*$/.test(hops) || (control?.volumes.length ?? 0) > (control?.shards ?? 0));
}

function fitting(urls: string[]): string[] {
  let bytes = 0;
  return [...new Set(urls)].filter((url, index) => {
    bytes += url.length + 4;
    return index < MAX_PATCH_URLS && bytes <= MAX_URL_BYTES;
  });
}

/** The others are still gaps afterwards, for the next patch. */
function fittingEmbeds(embeds: PatchEmbed[], urls: string[]): PatchEmbed[] | undefined {
  let bytes = JSON.stringify(urls).length;
  const kept = [...new Map(embeds.map((embed) => [embed.url, embed])).values()].filter((embed, index) => {
    bytes += JSON.stringify(embed).length;
    return index < MAX_PATCH_URLS && bytes <= MAX_URL_BYTES;
  });
  return kept.length > 0 ? kept : undefined;
}

function checkPatchable(job: Job, state: JobState): void {
  const isOver = hasEnded(state.status.phase);
  if (job.folder && !hasState(job.folder))
    throw new InputError(`${job.folder}: is a copy, which has no state. Patch the job itself, and copy it again`);
  const cause = isOver ? whyUnpatchable(state.status) : undefined;
  if (cause) throw new InputError(`${job.name} cannot be patched: ${cause}`);
  if (!isOver && state.hasController && hasOpenPatch(state))
    throw new InputError(`${job.name} has a patch under way. Give this one when that is done`);
}

/** A patch that has not been carried out must not be lost to the next, which therefore takes it over. */
function withOpenPatch(patch: Patch, state: JobState): Patch {
  const open = hasOpenPatch(state) ? state.spec.patch : undefined;
  if (!open || state.status.warnings?.some((warning) => warning.startsWith(PATCH_REFUSED))) return patch;
  const urls = [...new Set([...(open.urls ?? []), ...patch.urls])];
  const hasSameFlags = FLAGS.every((flag) => (open[flag] ?? false) === patch[flag]);
  const earlier = (open.embeds ?? []).map((embed) => ({ hops: "", ...embed }));
  const embeds = fittingEmbeds([...earlier, ...(patch.embeds ?? [])], urls);
  if (hasSameFlags && fitting(urls).length === urls.length)
    return { ...patch, urls, embeds, gaps: patch.gaps || takesGaps(open) };
  throw new InputError(
    `${state.name} has a patch that is not done, and this one cannot join it since it has other flags or too many URLs. Give it when that is done`,
  );
}

function noteOn(id: string, { urls, ignoreRobots, ignoreScope, followLinks }: PatchWish): string {
  const more = urls.length > URLS_IN_A_NOTE ? ` and ${urls.length - URLS_IN_A_NOTE} more URLs` : "";
  const listed = urls.slice(0, URLS_IN_A_NOTE).map((url) => url.slice(0, 300));
  return [
    `Patch ${id} of ${urls.length > 0 ? listed.join(" ") + more : "the gaps"}`,
    ignoreRobots && "passing robots.txt (--ignore-robots)",
    ignoreScope && "passing the scope (--ignore-scope)",
    followLinks && "following links (--follow-links)",
  ]
    .filter(Boolean)
    .join(", ");
}

/** Edits spec.patch, unless there is nothing to fetch. The journal has the patch before any shard does. */
export async function requestPatch(job: Job, wish: PatchWish, options: GapsOptions = {}): Promise<RequestedPatch> {
  const given = [...new Set(wish.urls.map((url) => seedUrl(patchUrl(url, "the URL"))))];
  if (fitting(given).length < given.length)
    throw new InputError(`a patch takes up to ${MAX_PATCH_URLS} URLs, of 500 kB together. Give them in several`);
  const state = await job.read();
  checkPatchable(job, state);

  const gaps = new Map<string, Gap>();
  let read = readJobLogs(job, options);
  let lacks: OpenLack[] = [];
  const { uris } = await jobGaps(job, {
    ...options,
    complete: async (own, notes) => (read = (await options.complete?.(own, notes)) ?? own),
    onLacks: (open) => (lacks = open.filter(({ post }) => !post)),
    onGap(gap) {
      if (
        given.length > 0
          ? gap.role !== "page" || /R$/.test(gap.hops) || isLoop(gap)
          : isUnknownToShards(gap, state, wish)
      )
        if (!isCutBySetting(gap) && !isPostGap(gap)) gaps.set(gap.url, gap);
    },
  });
  const well = await archivedWell(
    given,
    read,
    new Map([...gaps].filter(([, gap]) => isLoop(gap))),
    hasEnded(state.status.phase),
  );
  const named = given.filter((url) => !well.has(url));
  const others = given.length > 0 ? await gapsUnder(given, gaps, read) : [...gaps.values()];
  // As embeds, and not by name: a page's parts on other hosts are in scope.
  const lacked = new Set(lacks.map(({ url }) => url));
  const urls = fitting([...named, ...others.map(({ url }) => url)].filter((url) => !lacked.has(url)));
  const embeds = fittingEmbeds(given.length > 0 ? await lacksOf(job, given, lacks) : lacks, urls);
  const requested = { named, archived: [...well] };
  if (given.length > 0 ? urls.length === 0 && !embeds : uris === 0 && !hasOpenPatch(state)) return requested;

  const { ignoreRobots = false, ignoreScope = false, followLinks = false } = wish;
  const request = `${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}-${randomBytes(2).toString("hex")}`;
  const latest = await job.read();
  checkPatchable(job, latest);
  const own = { request, urls, embeds, gaps: given.length === 0, ignoreRobots, ignoreScope, followLinks };
  const patch = withOpenPatch(own, latest);
  await job.addNote(newNote(noteOn(patchId(patch), { ...wish, urls: given })));
  await job.edit({ patch });
  return { ...requested, id: patchId(patch) };
}
