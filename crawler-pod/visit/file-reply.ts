import type { Settings } from "../../crds/settings.ts";
import { EXTRACTORS, type Extractor } from "../../crds/settings/conditions.ts";
import { OWN_FILE_BYTES } from "../archive/large-record.ts";
import { gzipLevelOf } from "../archive/record.ts";
import { headerLinks } from "../extract/header-links.ts";
import type { Reply } from "../http/reply.ts";
import { mediaTypeOf, type ReplyHead } from "../http/reply-head.ts";
import { robotsUrl } from "../robots/robots-cache.ts";
import { robotsOutcome } from "../robots/robots-outcome.ts";
import { heedsSite } from "../robots/robots-policy.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { type CrawlUri, isPrerequisite } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import { schemeOf } from "../uri/url-parts.ts";
import type { Outlinks } from "../workers/outlinks.ts";
import type { ProcessedReply, ReplyTask } from "../workers/process-reply.ts";
import type { Configuration } from "./configuration.ts";
import type { Terms, Visit } from "./visit.ts";
import { isComparable, isNotModified, type Past, writeRecords } from "./write-records.ts";

/** The extractors that are on for a reply, and whether plugins may extract from it. */
export function extractorsFor(
  rules: Rulebook,
  { subject, settings: { extract } }: Terms,
): { own: Extractor[]; plugins: boolean } {
  const holding = extract.rules.filter((rule) => rules.holds(rule, subject));
  const allowed = (name?: Extractor): boolean =>
    holding.findLast(({ extractors }) => !extractors || (name && extractors.includes(name)))?.decision !== "Reject";
  return { own: EXTRACTORS.filter((name) => extract[name] && allowed(name)), plugins: allowed() };
}

function taskFor({ rules, credentials }: Configuration, reply: Reply, terms: Terms, past: Past): ReplyTask {
  const { subject, settings } = terms;
  const { output, extract, scope, robots, identity, dedup } = settings;
  const { uri } = subject;
  const mirrored = reply.head.status < 300 && !isPrerequisite(uri) && !reply.listing && reply.cut !== "midFetchAbort";
  const formats = rules.passes(output.rules, subject)
    ? output.formats.filter((format) => format !== "Mirror" || mirrored)
    : [];
  const last = past.last?.original;
  const extractors = extractorsFor(rules, terms);
  const stages = ["afterFetch", "extract", "afterExtract"] as const;
  return {
    uri,
    reply,
    packing: {
      formats,
      level: gzipLevelOf(output),
      warc: output.warc,
      known: dedup.digest && isComparable(reply) && last && last.size >= dedup.minSize ? last : undefined,
      notModified: isNotModified(reply, past),
      secretCookies: credentials.loginsFor(uri.url).some(({ form }) => form),
    },
    reading: {
      extractors: extractors.own,
      agent: identity.agent,
      forms: extract.forms,
      favicon: extract.favicon,
      ftpParent: extract.ftpParent,
    },
    following: {
      redirectsAreSeeds: scope.redirectsAreSeeds,
      logRejected: scope.logRejected,
      maxLinks: extract.maxLinks,
      obeyNofollow: robots.metaTags && robots.policy !== "Ignore",
    },
    plugins: {
      names: uri.robotsFor ? [] : rules.plugins.select([...stages], (when) => rules.holds(when, subject)),
      extract: extractors.plugins,
    },
  };
}

/** Has a worker pack and read a reply. It stages nothing. */
export function processed({ config, stages }: Visit, reply: Reply, terms: Terms, past: Past): Promise<ProcessedReply> {
  const task = config.rules.timeGuard.batch(() => taskFor(config, reply, terms, past));
  if (reply.wire.length >= OWN_FILE_BYTES) {
    const formats = [...new Set(task.packing.formats)].filter((format) => format !== "Mirror");
    task.packing.ownFiles = Object.fromEntries(
      formats.map((format) => [format, stages.archive.nextFile(format, terms.settings.output, config.provenance)]),
    );
  }
  return stages.workers.process(task);
}

export function followLinks(
  { stages: { logs, deliver }, config }: Visit,
  from: string,
  { uris, rejected, badLinks }: Outlinks,
): void {
  for (const [link, fault] of badLinks) logs.uriError(from, link, fault);
  for (const [{ url, hops }, rule] of rejected) logs.note("scope", `REJECT ${url} ${hops} ${from} ${rule}`);
  config.rules.prepareCanonical(uris.map(({ url }) => url));
  for (const uri of uris) {
    if (uri.seed) {
      logs.note("scope", `SEED ${uri.url} ${uri.hops} ${from} scope.redirectsAreSeeds`);
      deliver({ seedMove: `${from} ${uri.url}` });
    }
    deliver({ uri });
  }
}

function settleRobots(visit: Visit, reply: Reply, settings: Settings, { robots }: ProcessedReply): void {
  const { uri, origin, stages } = visit;
  if (!uri.robotsFor) return;
  // When one origin's robots.txt redirects to another's, that one is settled by the same fetch.
  if (uri.url === robotsUrl(origin) && !uri.robotsFor.includes(origin) && stages.robots.markPending(origin))
    uri.robotsFor.push(origin);
  const next = robotsOutcome(uri, reply, robots, heedsSite(settings.robots));
  if ("url" in next) stages.deliver({ uri: next });
  else visit.answerRobots(next);
}

function redirectOf({ url }: CrawlUri, head: ReplyHead): string | undefined {
  const [target] = headerLinks(head).filter(({ hop }) => hop === "R");
  const resolved = target && resolveLink(target.reference, url);
  return resolved && "url" in resolved ? resolved.url : undefined;
}

/** Stages a reply's records, its log line and its links. */
export function fileReply(
  visit: Visit,
  reply: Reply,
  { subject, settings }: Terms,
  work: ProcessedReply,
  past: Past,
): void {
  const { uri, stages } = visit;
  const { digest, size, notes, outlinks } = work;
  const { head, timing, cut } = reply;

  if (cut) notes.unshift(cut === "stalled" ? "timeTrunc" : cut);
  notes.push(...writeRecords(visit, reply, settings, work, past));
  const cause = head.status >= 400 ? `the server answered ${head.status}` : undefined;
  visit.finish(
    {
      status: head.status,
      size,
      mediaType: mediaTypeOf(head),
      timing,
      digest,
      notes,
      cause,
      redirect: uri.seed && redirectOf(uri, head),
    },
    reply.wire.length,
  );
  stages.outcomes.processed(`fetch.${schemeOf(uri.url)}`, reply.wire.length);
  for (const [processor, links] of work.processors) stages.outcomes.processed(processor, links);
  if (!uri.robotsFor) stages.quotas.charge(visit.queue, reply.wire.length);

  // A server's trouble says nothing of whether its page has changed.
  const content = cut !== undefined || head.status >= 500 || head.status === 429 ? undefined : digest;
  visit.comeBack(settings, subject.reply, isNotModified(reply, past) ? past.last?.original.digest : content);

  visit.raiseFaults(work.alerts);
  if (outlinks) followLinks(visit, uri.url, outlinks);
  settleRobots(visit, reply, settings, work);
}
