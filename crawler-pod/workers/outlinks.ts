import type { Settings } from "../../crds/settings.ts";
import type { Redirect } from "../auth/redirect-trail.ts";
import type { FoundLinks, Link } from "../extract/link.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { isNeededPart } from "../scope/embedding.ts";
import { BY_REDIRECTS, type Verdict } from "../scope/scope.ts";
import { checkPage, type TrapChecks, type TrapSigns } from "../traps/check-page.ts";
import { laterGuesses } from "../traps/failing-guesses.ts";
import { phrasesOf } from "../traps/page-text.ts";
import { type CrawlUri, expectsNoPage, GUESS_RANKS, type Hop, isNavigation } from "../uri/crawl-uri.ts";
import { originOf } from "../uri/url-parts.ts";
import { ChildUris, type Inheriting } from "./child-uris.ts";
import type { LinkMemory } from "./link-memory.ts";
import { type ResolvedLinks, resolveLinks, type Target } from "./resolve-links.ts";

/** The budget for slow patterns in one document. It is above the main thread's, since fewer pages wait here. */
const SLOW_RULES_MS = 1000;

export interface Outlinks {
  /** In scope, in the order of the document, and then the guesses, the likeliest first. */
  uris: CrawlUri[];
  /** All of them, in scope or not. Not sent back by a worker. */
  all?: Target[];
  /** For the log of embeds, if the document needs any. */
  embeds?: string;
  /** Those that the document needs, and with scope.logRejected all. */
  rejected: [uri: CrawlUri, rule: string][];
  logRejected: boolean;
  badLinks: [link: string, cause: string][];
  /** Links past the limit, which were not looked at. */
  dropped: number;
  /** Where a browser would go at once, in scope or not. */
  leadsTo?: string;
  /** The same, if it is followed and cookies are kept. */
  redirect?: Redirect;
  trapSigns?: TrapSigns;
}

export type Following = Inheriting &
  Pick<Settings["scope"], "logRejected"> & {
    maxLinks: number;
    impliedLinks?: Settings["extract"]["impliedLinks"];
    /** The kinds of hop that are not followed. */
    ignored?: Hop[];
    /** Set for a page. */
    traps?: { checks: TrapChecks; html: Buffer };
  };

/** Of two ways to one URL a redirect counts first, then an embed, which is fetched sooner than a link, and last a guess. */
function rankOf({ hops, tentative }: CrawlUri): number {
  if (tentative?.kind === "guess") return -GUESS_RANKS.indexOf(tentative.rank);
  return hops.endsWith("R") ? 3 : hops.endsWith("X") ? 0 : isNavigation(hops) ? 1 : 2;
}

function better(known: CrawlUri, other: CrawlUri): CrawlUri {
  const [first = known, second = other] = [known, other].sort((a, b) => rankOf(b) - rankOf(a));
  // What is shown as a picture and linked to as a page must be read if it is one.
  if (expectsNoPage(first) && !second.expects && !second.tentative) delete first.expects;
  return first;
}

/** Each pattern gets its first guess in before any has its second, so that one which is right is known to be. */
function withGuessesLast(uris: CrawlUri[]): CrawlUri[] {
  const counts = new Map<string, number>();
  const ordered = uris.map((uri) => {
    if (uri.tentative?.kind !== "guess") return { uri, rank: -1, turn: 0 };
    const { rank, pattern } = uri.tentative;
    const turn = counts.get(rank + pattern) ?? 0;
    counts.set(rank + pattern, turn + 1);
    return { uri, rank: GUESS_RANKS.indexOf(rank), turn };
  });
  return counts.size === 0 ? uris : ordered.sort((a, b) => a.rank - b.rank || a.turn - b.turn).map(({ uri }) => uri);
}

function checkForTraps(
  parent: CrawlUri,
  targets: Target[],
  uris: CrawlUri[],
  { checks, html }: NonNullable<Following["traps"]>,
): TrapSigns | undefined {
  const origin = `${originOf(parent.url)}/`;
  let phrases: string[] | undefined;
  const page = {
    uri: parent,
    phrases: (): string[] => (phrases ??= phrasesOf(html)),
    links: targets,
    children: uris.filter(({ url }) => url.startsWith(origin)),
  };
  return checkPage(page, checks);
}

/** A guess that is out of scope is never found to be wrong, so its next place that is in scope is followed at once. */
function judge(uri: CrawlUri, rules: Rulebook): { uri: CrawlUri; verdict: Verdict; followed: CrawlUri | undefined } {
  const verdict = rules.inScope(uri);
  if (uri.patch?.ignoreScope && isNeededPart(uri) && verdict.name !== BY_REDIRECTS)
    return { uri, verdict: { accept: true, name: "spec.patch.ignoreScope" }, followed: uri };
  const followed = verdict.accept ? uri : laterGuesses(uri).find((other) => rules.inScope(other).accept);
  return { uri, verdict, followed };
}

/** The document's links, and after them those that `extract.impliedLinks` makes of them. */
function resolveWithImplied(
  parent: CrawlUri,
  sources: FoundLinks[],
  { impliedLinks = [], maxLinks, ignored = [] }: Following,
  rules: Rulebook,
  memory?: LinkMemory,
): ResolvedLinks {
  const own = resolveLinks(parent, sources, { maxLinks, ignored, memory });
  if (impliedLinks.length === 0) return own;
  const urls = rules.impliedBy([...new Set(own.targets.map(({ url }) => url))], impliedLinks, SLOW_RULES_MS);
  const links = urls.map((reference): Link => ({ reference, hop: "I" }));
  const implied = resolveLinks(parent, [{ links }], { maxLinks, ignored });
  return {
    ...own,
    targets: own.targets.concat(implied.targets),
    badLinks: own.badLinks.concat(implied.badLinks),
    dropped: own.dropped + implied.dropped,
  };
}

/** Turns a reply's references into the URIs that the crawl should follow. */
export function outlinksOf(
  parent: CrawlUri,
  sources: FoundLinks[],
  following: Following,
  rules: Rulebook,
  memory?: LinkMemory,
): Outlinks {
  const { traps, logRejected } = following;
  const { targets, badLinks, dropped, leadsTo } = resolveWithImplied(parent, sources, following, rules, memory);
  const children = new ChildUris(parent, following, rules);
  const outside = rules.scopesByUrlAlone ? memory?.urlsOutside(rules.prefixes.moveCount) : undefined;
  const isNew = (target: Target): boolean =>
    !memory?.hasGiven(target.url, target.hop) &&
    !(target.hop === "L" && outside?.has(target.url)) &&
    !memory?.hasGivenProvisionally(target.url, target.link.expects, children.isGuess(target));
  const candidates = parent.lineage?.probe ? [] : targets.filter(isNew).map((target) => children.of(target));
  // Before the scope, for which a step of a series is no hop.
  const trapSigns = traps && checkForTraps(parent, targets, candidates, traps);

  const accepted = new Map<string, CrawlUri>();
  const rejected: Outlinks["rejected"] = [];
  const judged = rules.timeGuard.map(candidates, (one) => judge(one, rules), SLOW_RULES_MS);
  for (const { uri, verdict, followed } of judged) {
    if (followed) {
      const known = accepted.get(followed.url);
      accepted.set(followed.url, known ? better(known, followed) : followed);
    }
    if (verdict.accept) continue;
    if (logRejected || isNeededPart(uri)) rejected.push([uri, verdict.name]);
    else if (rules.rejectsForGood(verdict) && uri.hops.endsWith("L")) outside?.add(uri.url);
  }
  return {
    badLinks,
    dropped,
    leadsTo,
    all: targets,
    uris: withGuessesLast([...accepted.values()]),
    rejected: rejected.filter(([uri]) => !accepted.has(uri.url)),
    logRejected,
    trapSigns,
  };
}
