import type { Settings } from "../../../crds/settings.ts";
import { EXTRACTORS, type Extractor } from "../../../crds/settings/conditions.ts";
import type { ArchiveWriter } from "../../archive/archive-writer.ts";
import { OWN_FILE_BYTES } from "../../archive/large-record.ts";
import { gzipLevelOf, type Provenance } from "../../archive/record.ts";
import type { StartCookies } from "../../auth/cookies-txt.ts";
import type { Credentials } from "../../auth/credentials.ts";
import type { Reply } from "../../http/reply.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import type { EmptyPage } from "../../traps/empty-page.ts";
import type { HostTraps } from "../../traps/host-traps.ts";
import { isPost, isPrerequisite } from "../../uri/crawl-uri.ts";
import { hostOf } from "../../uri/url-parts.ts";
import type { Packing } from "../../workers/pack-records.ts";
import type { ReplyTask } from "../../workers/process-reply.ts";
import { isHtml } from "../values/reply-signature.ts";
import { isComparable, isNotModified, type PriorCapture } from "../values/prior-capture.ts";
import type { UriSettings } from "../values/uri-settings.ts";

export interface ReplyTaskServices {
  rules: Rulebook;
  credentials: Credentials;
  startCookies?: StartCookies;
  provenance: Provenance;
  traps: Pick<HostTraps, "emptyPageFor">;
  /** A worker writes a huge reply straight into a file of its own, whose header holds its name. */
  archive: Pick<ArchiveWriter, "reserveFile">;
}

/** What a worker is to do with a reply, according to its settings. */
export function replyTask(
  reply: Reply,
  current: UriSettings,
  prior: PriorCapture,
  services: ReplyTaskServices,
): ReplyTask {
  const task = services.rules.timeGuard.batch(() => taskFor(reply, current, prior, services));
  if (reply.wire.length >= OWN_FILE_BYTES)
    task.packing.ownFiles = reserveFiles(task.packing.formats, current.settings.output, services);
  return task;
}

/** The extractors that are on for a reply, and whether plugins may extract from it. */
export function extractorsFor(
  rules: Rulebook,
  { subject, settings: { extract } }: UriSettings,
): { own: Extractor[]; plugins: boolean } {
  const holding = extract.rules.filter((rule) => rules.holds(rule, subject));
  const allowed = (name?: Extractor): boolean =>
    holding.findLast(({ extractors }) => !extractors || (name && extractors.includes(name)))?.decision !== "Reject";
  const isOn = (name: Extractor): boolean => (name === "media" ? extract.media !== "None" : extract[name]);
  return { own: EXTRACTORS.filter((name) => isOn(name) && allowed(name)), plugins: allowed() };
}

function reserveFiles(
  formats: Packing["formats"],
  output: Settings["output"],
  { archive, provenance }: ReplyTaskServices,
): Packing["ownFiles"] {
  const archives = [...new Set(formats)].filter((format) => format !== "Mirror");
  return Object.fromEntries(archives.map((format) => [format, archive.reserveFile(format, output, provenance)]));
}

/** How a document is read, and which of its links are followed. */
export function linkSettings(
  { subject, settings }: UriSettings,
  extractors: Extractor[],
  emptyPage: EmptyPage | undefined,
): Pick<ReplyTask, "reading" | "following"> {
  const { extract, scope, robots, identity } = settings;
  return {
    reading: {
      extractors,
      agent: identity.agent,
      forms: extract.forms,
      framesAsEmbeds: extract.framesAsEmbeds,
      formValues: extract.formValues,
      favicon: extract.favicon,
      ftpParent: extract.ftpParent,
      errorPages: extract.errorPages,
      media: extract.media,
      // Most of those guesses are wrong, which only the limit makes bearable.
      composes: extract.maxFailedGuesses > 0,
    },
    following: {
      redirectsAreSeeds: scope.redirectsAreSeeds,
      wholeSiteMoves: scope.wholeSiteMoves,
      stopsGuesses: extract.maxFailedGuesses > 0,
      traps: { ...settings.traps, emptyPage },
      logRejected: scope.logRejected,
      maxLinks: extract.maxLinks,
      impliedLinks: extract.impliedLinks,
      obeyNofollow: robots.metaTags && robots.policy !== "Ignore",
      // A cookie check is fetched again, which a POST must not be.
      cookies: settings.fetch.cookies && !isPost(subject.uri),
    },
  };
}

function taskFor(
  reply: Reply,
  current: UriSettings,
  prior: PriorCapture,
  { rules, credentials, startCookies, traps }: ReplyTaskServices,
): ReplyTask {
  const { subject, settings } = current;
  const { output, dedup } = settings;
  const { uri } = subject;
  const isOfSite = !isPrerequisite(uri) && !uri.lineage?.probe;
  const mirrored = reply.head.status < 300 && isOfSite && !reply.listing && reply.cut !== "midFetchAbort";
  const unarchived = uri.wanted?.unarchived;
  const usual = isPost(uri) ? ["WARC" as const] : output.formats.filter((format) => format !== "Mirror" || mirrored);
  const formats = !unarchived && rules.passes(output.rules, subject) ? usual : [];
  const last = prior.last?.original;
  const extractors = extractorsFor(rules, current);
  const emptyPage = settings.traps.similarPages && isHtml(reply) ? traps.emptyPageFor(uri.url) : undefined;
  const stages = ["afterFetch", "extract", "afterExtract"] as const;
  return {
    uri,
    reply,
    packing: {
      formats,
      level: gzipLevelOf(output),
      warc: output.warc,
      known: dedup.digest && isComparable(reply) && last && last.size >= dedup.minSize ? last : undefined,
      notModified: isNotModified(reply.head, prior),
      secretCookies:
        credentials.loginsFor(uri.url).some(({ form }) => form) || Boolean(startCookies?.near(hostOf(uri.url)).length),
    },
    ...linkSettings(current, extractors.own, emptyPage),
    skipLinks: unarchived,
    wantsKind: settings.browser.render !== "Never",
    plugins: {
      names: uri.robotsFor ? [] : rules.plugins.select([...stages], (when) => rules.holds(when, subject)),
      extract: extractors.plugins,
    },
  };
}
