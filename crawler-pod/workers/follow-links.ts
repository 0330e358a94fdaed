import { followRedirect } from "../auth/redirect-trail.ts";
import type { DocumentKind } from "../extract/document-kind.ts";
import type { FoundLinks } from "../extract/link.ts";
import type { ReplyReading } from "../extract/reply-links.ts";
import type { Reply } from "../http/reply.ts";
import { embedsLines } from "../logs/embeds-log.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { embeddingOf } from "../scope/embedding.ts";
import type { TrapChecks } from "../traps/check-page.ts";
import { type CrawlUri, expectsNoPage, type Hop, passedOnKey } from "../uri/crawl-uri.ts";
import { LinkMemory } from "./link-memory.ts";
import { type Following, type Outlinks, outlinksOf } from "./outlinks.ts";
import type { Target } from "./resolve-links.ts";

export type FollowingSettings = Omit<Following, "served" | "ignored" | "traps"> & {
  obeyNofollow: boolean;
  cookies: boolean;
  traps?: TrapChecks;
};

interface FollowedReply {
  uri: CrawlUri;
  reply: Reply;
  following: FollowingSettings;
  turn?: { id: number; unanswered: () => number[] };
}

const memories = new WeakMap<Rulebook, LinkMemory>();

/** An error page is read if a visitor would see it: as a page, or in a frame of one. */
export function readsErrorPage(uri: CrawlUri, kind: DocumentKind | undefined, { errorPages }: ReplyReading): boolean {
  if (!errorPages || (kind !== "html" && kind !== "unlabelled") || expectsNoPage(uri) || /IR*$/.test(uri.hops))
    return false;
  const { depth, guesses } = embeddingOf(uri);
  return depth <= 1 && guesses === 0;
}

function ignoredHops({ uri, reply, following }: FollowedReply, found: FoundLinks[]): Hop[] {
  // Its menu is the site's, which has been read, and its relative links are from a place that does not exist.
  if (reply.head.status >= 400 && !uri.seed) return ["L", "M", "R", "X"];
  return following.obeyNofollow && found.some((source) => source.nofollow) ? ["L", "M"] : [];
}

function isLoaded({ hop, link, otherwise }: Target): boolean {
  return hop === "E" || hop === "R" || (link.rank === "loaded" && !otherwise?.length);
}

function embedsOf({ url, hops }: CrawlUri, served: Following["served"], targets: Target[]): string {
  const kind = served === "page" && !/ER*$/.test(hops) ? "page" : "part";
  return embedsLines({ kind, url, needs: [...new Set(targets.filter(isLoaded).map((target) => target.url))] });
}

/** The links of a reply that are to be followed. `html` is given for a page. */
export function follow(task: FollowedReply, found: FoundLinks[], html: Buffer | undefined, rules: Rulebook): Outlinks {
  const { uri, reply, following, turn } = task;
  const served = reply.head.status >= 300 ? undefined : html ? "page" : "file";
  const traps =
    html && served && !uri.patch?.holdsLinks && following.traps ? { checks: following.traps, html } : undefined;
  // Plugins see every link of a document, and may drop it; the log has each page's rejections; a patch tries again.
  const remembers = rules.base.plugins.length === 0 && !following.logRejected && !uri.patch;
  const memory = memories.get(rules) ?? new LinkMemory();
  memories.set(rules, memory);
  memory.confirm(turn?.unanswered() ?? []);

  const settings: Following = { ...following, served, traps, ignored: ignoredHops(task, found) };
  const outlinks = outlinksOf(uri, found, settings, rules, remembers ? memory : undefined);
  if (reply.head.status < 400 && !uri.robotsFor) outlinks.embeds = embedsOf(uri, served, outlinks.all ?? []);
  if (turn && remembers) memory.offer(turn.id, outlinks.uris.map(passedOnKey));
  const next = following.cookies && outlinks.leadsTo && outlinks.uris.find(({ url }) => url === outlinks.leadsTo);
  if (next) ({ redirect: outlinks.redirect, trail: next.trail } = followRedirect(uri, reply, next.url));
  return outlinks;
}
