// Queues a shard's part of a patch. It can be cut off and done again, with the same result.
import type { Directive, Ending } from "../../crds/control.ts";
import { type Patch, type PatchEmbed, patchId, patchUrl, takesGaps } from "../../crds/patch.ts";
import { uriOf } from "../browser/page-requests.ts";
import { REDIRECT_LOOP, UNFOLLOWED } from "../gaps/gap.ts";
import { isNeeded, type StoredGap, storedGapOf } from "../gaps/gap-records.ts";
import { loggedGaps } from "../gaps/logged-gaps.ts";
import { readOwnLogs } from "../gaps/read-own-logs.ts";
import { goodReplies } from "../gaps/redirect-loops.ts";
import type { RenderTask } from "../renders/render-queue.ts";
import { isNeededPart } from "../scope/embedding.ts";
import { KINDS } from "../storage/keys.ts";
import { scanPartitions } from "../storage/scan-partitions.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import { type CrawlUri, isPost, type PatchMark } from "../uri/crawl-uri.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Crawler } from "./crawler.ts";
import { mayEndBetter } from "./second-tries.ts";

const URIS_AT_ONCE = 250;

function markOf(patch: Patch, after: Ending | undefined): PatchMark {
  return {
    id: patchId(patch),
    alone: after && true,
    ignoreRobots: patch.ignoreRobots || undefined,
    ignoreScope: patch.ignoreScope || undefined,
    holdsLinks: (after === "Exhausted" && !patch.followLinks) || undefined,
  };
}

function* inPages<T>(items: T[]): Generator<T[]> {
  for (let at = 0; at < items.length; at += URIS_AT_ONCE) yield items.slice(at, at + URIS_AT_ONCE);
}

/** As a render would have asked for it, with only the headers that a page may choose. */
function uriOfEmbed({ url, via, hops, headers = {} }: PatchEmbed): CrawlUri[] {
  const chosen = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const);
  const request = { method: "GET", url, headers: Object.fromEntries(chosen) };
  const uri = uriOf({ url: via, hops }, request, Buffer.alloc(0), []);
  return typeof uri === "string" ? [] : [uri];
}

/** Each step gives a turn to the commit. */
async function* steps(patch: Patch, directive: Directive, crawler: Crawler, folder: ShardFolder): AsyncGenerator<void> {
  const { router, gaps, frontier, hostQuota, secondTries, renders, skipped } = crawler.services;
  const { rules } = crawler.config;
  const mark = markOf(patch, directive.patch?.after);
  const named = new Set(patch.urls.map((url) => seedUrl(patchUrl(url, "spec.patch.urls"))));
  const isWanted = (gap: StoredGap): boolean =>
    takesGaps(patch) && !named.has(gap.uri.url) && isNeeded(gap) && mayEndBetter(gap, mark, rules);

  // A host may have moved since its lines were written, so these go to its owner.
  const logged = gaps.arePartial ? await loggedGaps(readOwnLogs(folder), false) : new Map<string, never>();
  for (const page of inPages([...logged.values()].map(storedGapOf))) {
    for (const { uri, ending: was } of page.filter((gap) => named.has(gap.uri.url) || isWanted(gap)))
      router.route({ kind: "uri", uri: { ...uri, patch: { ...mark, was, named: named.has(uri.url) || undefined } } });
    yield;
  }

  // Only all shards together know where a redirect ends, so one that is named is taken to lead nowhere.
  const { redirects } = await goodReplies([...named], readOwnLogs(folder));
  for (const page of inPages([...redirects.values()])) {
    for (const { uri, ending: was } of page.map((line) => storedGapOf({ ...line, notes: [REDIRECT_LOOP] })))
      router.route({ kind: "uri", uri: { ...uri, patch: { ...mark, was, named: true } } });
    yield;
  }

  // Some of those lines are on a volume that takes no part, so only the user can tell that a URL is a gap.
  const logsAreElsewhere = directive.volumes.length > directive.shards || directive.restore?.job !== undefined;
  const force = gaps.arePartial && logsAreElsewhere;
  for (const page of inPages([...named].filter((url) => router.owns(hostOf(url))))) {
    for (const url of page) secondTries.admitPatched({ url, hops: "" }, { ...mark, named: true }, rules, force);
    yield;
  }
  for (const page of inPages(patch.embeds ?? [])) {
    for (const uri of page.flatMap(uriOfEmbed).filter(({ url }) => router.owns(hostOf(url)))) {
      const { accept, name } = rules.timeGuard.batch(() => rules.inScope(uri));
      // A replay asks for just this spelling, and only a URL that is named gets past another in the seen set.
      const isRespelt = (frontier.seen.spellingOf(uri.url) ?? uri.url) !== uri.url;
      if (accept || mark.ignoreScope) secondTries.admitPatched(uri, isRespelt ? { ...mark, named: true } : mark, rules);
      else skipped.rejected(uri, name, true);
    }
    yield;
  }
  // A page that is named is rendered again if that has failed.
  for (const url of named) if (router.owns(hostOf(url))) renders.addToPatch(url, mark);
  if (!takesGaps(patch)) return;

  for await (const page of gaps.all((url) => frontier.seen.spellingOf(url) !== undefined)) {
    for (const gap of page.filter(isWanted)) {
      if (!gap.ending.notes.includes(UNFOLLOWED)) secondTries.admitPatched(gap.uri, mark, rules);
      else if (patch.followLinks) hostQuota.admit(gap.uri);
    }
    yield;
  }
  for await (const page of scanPartitions<RenderTask>(folder.store, KINDS.render)) {
    for (const [, { uri }] of page) renders.addToPatch(uri.url, mark);
    yield;
  }
  if (!mark.alone) return;
  // The pages that a limit or a stop has left stay queued. Those that were archived get their parts.
  for await (const page of scanPartitions<CrawlUri>(folder.store, KINDS.queued)) {
    for (const [, uri] of page)
      if (!uri.patch && !isPost(uri) && isNeededPart(uri)) secondTries.admitPatched(uri, mark, rules);
    yield;
  }
}

/** Says whether it came to the end before the shard began to close. */
export async function queuePatch(
  patch: Patch,
  directive: Directive,
  crawler: Crawler,
  folder: ShardFolder,
  closing: AbortSignal,
): Promise<boolean> {
  // The scans see only what is committed.
  await folder.committer.commit();
  for (const queueing = steps(patch, directive, crawler, folder); !(await queueing.next()).done;) {
    if (closing.aborted) return queueing.return(undefined).then(() => false);
    if (folder.committer.behind) await folder.committer.commit();
  }
  return true;
}
