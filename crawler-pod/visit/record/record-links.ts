import type { CookieChecks } from "../../auth/cookie-checks.ts";
import type { Finding } from "../../handoff/delivery.ts";
import type { Logs } from "../../logs/logs.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { Outlinks } from "../../workers/outlinks.ts";

export interface LinkTargets {
  rules: Rulebook;
  logs: Logs;
  cookieChecks: CookieChecks;
  /** Takes a finding to the shard that owns its host. */
  deliver: (finding: Finding) => void;
  skipped: { rejected(uri: CrawlUri, rule: string, always: boolean): void };
}

/** Hands a document's links, which have been scoped already, to their hosts' queues. */
export function recordLinks(
  from: string,
  { uris, rejected, logRejected, badLinks, redirect, embeds }: Outlinks,
  { rules, logs, cookieChecks, deliver, skipped }: LinkTargets,
): void {
  for (const [link, fault] of badLinks) logs.uriError(from, link, fault);
  for (const [uri, rule] of rejected) skipped.rejected(uri, rule, logRejected);
  if (embeds) logs.embeds.add(embeds);
  // First, since it may lead straight back.
  const checkAgain = redirect && cookieChecks.noteRedirect(redirect);
  rules.prepareCanonical(uris.map(({ url }) => url));
  for (const uri of uris) {
    if (checkAgain && uri.trail) uri.trail.checkAgain = true;
    if (uri.seed) {
      logs.note("scope", `SEED ${uri.url} ${uri.hops} ${from} scope.redirectsAreSeeds`);
      // Only the host of `from` counts, and two whole URLs are more than release 0.1.0 can store in one key.
      deliver({
        kind: "seedMove",
        seedMove: `${originOf(from)}/ ${uri.wholeSite ? `${originOf(uri.url)}/` : uri.url}`,
      });
    }
    deliver({ kind: "uri", uri });
  }
}
