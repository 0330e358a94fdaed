import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { parseSeedLine } from "../../crds/values/seeds.ts";
import { arcDate } from "../archive/times.ts";
import { asAdded, isAdded } from "../frontier/added-uris.ts";
import { queuedMatching, waitingMatching } from "../frontier/queued-uris.ts";
import { rejectedBy } from "../gaps/gap.ts";
import type { Outcome } from "../logs/logs.ts";
import { Subject } from "../scope/subject.ts";
import { LOG_FILES } from "../storage/layout.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { seedUrl } from "../uri/resolve-link.ts";
import { Status } from "../uri/status-codes.ts";
import { hostOf } from "../uri/url-parts.ts";
import { unparkHost } from "../visit/record/record-parking.ts";
import { uriSettings } from "../visit/values/uri-settings.ts";
import type { Crawler } from "./crawler.ts";
import type { Shard } from "./shard.ts";

export const MAX_URLS_AT_ONCE = 2000;

/** What a user can ask of a shard besides what the spec says. Every shard is asked, and does its own part. */
export const commandSchema = z.discriminatedUnion("action", [
  z.object({ action: z.literal("add"), urls: z.array(z.string()).max(MAX_URLS_AT_ONCE), again: z.boolean() }),
  // `rule` names a Reject rule that has the pattern. Earlier releases pass it over, and delete the URIs for good.
  z.object({
    action: z.literal("delete"),
    pattern: z.string(),
    rule: z
      .string()
      .regex(/^[ -~]{1,200}$/)
      .optional(),
  }),
  z.object({ action: z.literal("abort"), url: z.string() }),
  z.object({ action: z.enum(["probe", "giveUp"]), host: z.string().max(255) }),
  z.object({
    action: z.literal("rotate"),
    time: z
      .int()
      .min(0)
      .max(2 ** 45),
  }),
]);

export type Command = z.output<typeof commandSchema>;

type Deletion = Extract<Command, { action: "delete" }>;

/** How many things were done, and how many were left as they were. */
export interface CommandResult {
  done: number;
  left: number;
}

/** A seed is queued as one, so that its row, its warning and its redirect count as they did the first time. */
function uriToAdd(url: string, { services, config: { rules } }: Crawler): CrawlUri {
  if (!services.outcomes.seeds.has(url)) return asAdded({ url, hops: "" });
  const seed = asAdded({ url, hops: "", seed: true });
  const { sourceTags } = rules.timeGuard.batch(() => rules.settingsFor(new Subject(seed))).scope;
  return sourceTags ? { ...seed, source: url } : seed;
}

function add(shard: Shard, urls: string[], again: boolean): CommandResult {
  const crawler = shard.editable();
  const { router, frontier, revisitQueue } = crawler.services;
  const own = urls
    .map(parseSeedLine)
    .flatMap((line) => (line?.kind === "seed" ? seedUrl(line.target) : []))
    .filter((url) => router.owns(hostOf(url)));
  const added = own.filter((url) => frontier.admit(uriToAdd(url, crawler), again));
  for (const url of added) revisitQueue.allowVisits(url);
  return { done: added.length, left: own.length - added.length };
}

function outcomeOf(rule: string | undefined): Outcome {
  if (rule === undefined) return { status: Status.DeletedByUser };
  return { status: Status.OutOfScope, cause: `${rule} rejects it`, notes: [rejectedBy(rule)] };
}

/** Whether a new rule will be put to the URI when its revisit is due. */
function isScopedAgain(uri: CrawlUri, { config: { rules } }: Crawler): boolean {
  return !isAdded(uri) && uriSettings(rules, uri, uri.revisit?.reply).settings.scope.recheck;
}

/**
 * A robots.txt stays, since other hosts may be waiting for it, and so does a URI that is being fetched, for the last time.
 * What a rule drops is forgotten, so that it can be found again once the rule is gone.
 */
async function removeQueued(shard: Shard, { pattern, rule }: Deletion): Promise<CommandResult & { refilled: boolean }> {
  const { store, committer } = shard.state.folder;
  const result = { done: 0, left: 0, refilled: false };
  await committer.commit();
  for await (const page of queuedMatching(store, pattern)) {
    const crawler = shard.editable();
    const { frontier, outcomes, cookieChecks, revisitQueue } = crawler.services;
    const busy = new Map(page.length > 0 ? crawler.activeVisits.map(({ host, head }) => [host.name, head.lane]) : []);
    for (const { uri, host: name, lane, place } of page) {
      const host = frontier.scheduler.hostNamed(name);
      if (host.queue.at(lane, place)?.url !== uri.url) continue;
      if (uri.robotsFor || (busy.get(name) === lane && host.queue.firstPlace(lane) === place)) {
        if (!uri.robotsFor && !(rule && isScopedAgain(uri, crawler))) revisitQueue.endVisits(uri.url);
        result.left++;
        continue;
      }
      frontier.remove(host, lane, place);
      outcomes.dequeued(host, uri, outcomeOf(rule), 0);
      if (rule) frontier.forget(uri);
      if (cookieChecks.noteEnding(uri)) result.refilled = true;
      if (host.queue.fetchable === 0) {
        unparkHost(host, { frontier, alerts: shard.state.alerts });
        frontier.scheduler.reschedule(host);
      }
      result.done++;
    }
    if (committer.behind) await committer.commit();
  }
  return result;
}

/** They have left their hosts' queues with their last fetch, whose outcome stands. Gives their number. */
async function removeWaiting(shard: Shard, { pattern, rule }: Deletion): Promise<number> {
  const { store, committer } = shard.state.folder;
  let done = 0;
  if (shard.state.stats.live.counters.scheduled === 0) return done;
  await committer.commit();
  for await (const page of waitingMatching(store, pattern)) {
    const { frontier, outcomes, revisitQueue } = shard.editable().services;
    for (const { uri, time } of page) {
      if (!revisitQueue.remove(uri.url, time)) continue;
      outcomes.finished(frontier.scheduler.hostNamed(hostOf(uri.url)), uri, outcomeOf(rule), 0);
      if (rule) frontier.forget(uri);
      done++;
    }
    if (committer.behind) await committer.commit();
  }
  return done;
}

/** A deleted URI can make room for one that has waited for a cookie check, and which may match too. */
function remove(shard: Shard, deletion: Deletion): Promise<CommandResult> {
  return shard.editable().services.revisitQueue.whileHeld(async () => {
    let done = 0;
    for (;;) {
      const scan = await removeQueued(shard, deletion);
      done += scan.done;
      if (!scan.refilled) return { done: done + (await removeWaiting(shard, deletion)), left: scan.left };
    }
  });
}

const lastDeletions = new WeakMap<Shard, Promise<unknown>>();

/** A deletion moves other URIs in their queues, away from where another one has just found them. */
function removeInTurn(shard: Shard, deletion: Deletion): Promise<CommandResult> {
  const start = (): Promise<CommandResult> => remove(shard, deletion);
  const result = lastDeletions.get(shard)?.then(start, start) ?? start();
  lastDeletions.set(shard, result);
  return result;
}

function abort(shard: Shard, url: string): CommandResult {
  const visits = shard.crawler?.activeVisits.filter(({ head }) => head.uri.url === url) ?? [];
  for (const visit of visits) visit.abort();
  return { done: visits.length, left: 0 };
}

/** For a host that waits after a failure. `done` is the number of its URIs, and `left` that of one that is well. */
function wakeHost(shard: Shard, name: string, giveUp: boolean): CommandResult {
  const { frontier, router } = shard.editable().services;
  if (!router.owns(name)) return { done: 0, left: 0 };
  const host = frontier.scheduler.hostNamed(name);
  const queued = host.queue.length;
  const waits = host.parking.parked !== undefined || host.rest.backOff !== undefined;
  if (queued === 0 || !(waits || host.queue.fetchable === 0)) return { done: 0, left: queued };
  if (giveUp) frontier.parked.giveUpByUser(host);
  else if (host.queue.fetchable === 0) host.queue.beginLastTries();
  host.rest.set({ notBefore: 0, backOff: host.rest.backOff });
  host.queue.retryFirstNow();
  frontier.scheduler.reschedule(host);
  return { done: queued, left: 0 };
}

async function rotate(shard: Shard, time: number): Promise<CommandResult> {
  const { folder, logs } = shard.state;
  const suffix = arcDate(time);
  shard.editable();
  const result = { done: 0, left: 0 };
  const stage = (): void => {
    // Asked twice in a second, it would replace the first files.
    if (Object.values(LOG_FILES).some((log) => existsSync(join(folder.path, `${log}.${suffix}`)))) return;
    logs.rotate(suffix);
    result.done = folder.files.finishing.filter((path) => path.endsWith(suffix)).length;
  };
  await folder.committer.commitBetween(stage, () => Promise.resolve());
  return result;
}

function resultOf(shard: Shard, command: Command): CommandResult | Promise<CommandResult> {
  switch (command.action) {
    case "add":
      return add(shard, command.urls, command.again);
    case "delete":
      return removeInTurn(shard, command);
    case "abort":
      return abort(shard, command.url);
    case "probe":
    case "giveUp":
      return wakeHost(shard, command.host, command.action === "giveUp");
    case "rotate":
      return rotate(shard, command.time);
  }
}

/** Resolves when its effect is durable. */
export async function runCommand(shard: Shard, command: Command): Promise<CommandResult> {
  await shard.awaitSteady();
  const result = await resultOf(shard, command);
  await shard.state.folder.committer.commit();
  return result;
}
