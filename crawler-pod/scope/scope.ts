import type { Settings } from "../../crds/settings.ts";
import { type CrawlUri, hopCount, redirectsInARow } from "../uri/crawl-uri.ts";
import { fileTypeOf } from "../uri/file-types.ts";
import { isPartOfPage } from "./embedding.ts";
import type { ScopePrefixes } from "./scope-prefixes.ts";
import type { Subject } from "./subject.ts";
import { isTranscluded, repeatsOver } from "./traps.ts";

export interface Verdict {
  accept: boolean;
  /** The rule that decided. */
  name: string;
}

export const BY_PRESET = "scope.preset";
export const BY_REDIRECTS = "scope.maxRedirects";

/** Heritrix's limits, for a job that sets none. Paging and a page's own parts go further. */
const USUAL_HOPS = 20;
const USUAL_TRANS_HOPS = 2;

const accept = (name: string): Verdict => ({ accept: true, name });
const reject = (name: string): Verdict => ({ accept: false, name });

function isEmbedded(uri: CrawlUri, { maxTransHops, maxSpeculativeHops }: Settings["scope"]): boolean {
  if (isTranscluded(uri.hops, maxTransHops ?? USUAL_TRANS_HOPS, maxSpeculativeHops)) return true;
  return maxTransHops === undefined && isPartOfPage(uri, maxSpeculativeHops);
}

function isTooFar({ hops, pagingHops = 0 }: CrawlUri, { maxHops }: Settings["scope"]): boolean {
  return maxHops === undefined ? hopCount(hops) - pagingHops > USUAL_HOPS : hopCount(hops) > maxHops;
}

/** A picture leads no deeper, and may well be filed as /0/0/0/1.png. */
function pathRepeats({ uri, segments }: Subject, { maxPathRepeats, maxTransHops }: Settings["scope"]): boolean {
  if (!repeatsOver(segments, maxPathRepeats)) return false;
  return !(maxTransHops === undefined && uri.expects === "file" && fileTypeOf(segments.at(-1) ?? ""));
}

/** Whether a URI belongs to the crawl. The last rule that holds decides, so they are asked from the last. */
export function decideScope(
  subject: Subject,
  scope: Settings["scope"],
  prefixes: ScopePrefixes,
  userRules: () => Verdict | undefined,
): Verdict {
  const { uri, surt, segments } = subject;
  if (redirectsInARow(uri.hops) > scope.maxRedirects) return reject(BY_REDIRECTS);
  const ruling = userRules();
  if (ruling) return ruling;
  if (prefixes.excluded.coversSurt(surt)) return reject("a - line among the seeds");
  if (uri.seed) return accept("a seed");
  if (segments.length > scope.maxPathDepth) return reject("scope.maxPathDepth");
  if (pathRepeats(subject, scope)) return reject("scope.maxPathRepeats");
  if (scope.transclusion && scope.preset !== "None" && isEmbedded(uri, scope)) return accept("scope.maxTransHops");
  if (isTooFar(uri, scope)) return reject("scope.maxHops");
  return { accept: scope.preset === "Broad" || prefixes.includes(surt), name: BY_PRESET };
}
