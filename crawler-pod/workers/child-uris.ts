// What a URI is given by the document that links to it.
import { isDeepStrictEqual } from "node:util";
import type { Settings } from "../../crds/settings.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { afterHop, embeddingIn, embeddingOf, insideFrame, ON_THE_PAGE } from "../scope/embedding.ts";
import { isWholeSite, movesWhole } from "../scope/site-moves.ts";
import { patternOf } from "../traps/failing-guesses.ts";
import { childOf, type CrawlUri, type Embedding, isNavigation, isVariant, type PageContext } from "../uri/crawl-uri.ts";
import { fileTypeOf } from "../uri/file-types.ts";
import { originOf, pathOf } from "../uri/url-parts.ts";
import { pageOf, type Target } from "./resolve-links.ts";

/** A seed's redirects count as seeds for this many hops, as in Heritrix. */
const MAX_SEED_REDIRECTS = 5;
/** A Location and a refresh. Seeds widen the scope and are free of `quotas.hostsPerDomain`, so no page may make many. */
const MAX_SEEDS_FROM_A_REPLY = 2;

export type Inheriting = Pick<Settings["scope"], "redirectsAreSeeds" | "wholeSiteMoves"> & {
  /** What the reply has turned out to be. Unset for a redirect or an error. */
  served?: "page" | "file";
  /** Whether guesses are to be passed over once they keep failing. */
  stopsGuesses?: boolean;
};

function isSeenLoaded({ tentative }: CrawlUri): boolean {
  return tentative?.kind === "guess" && tentative.rank === "loaded";
}

/** How far a document is from a page in scope, for its own embeds. */
function embeddingInside(parent: CrawlUri, served: Inheriting["served"], rules: Rulebook): Embedding {
  const own = embeddingOf(parent);
  if (!served) return own;
  // A request that a script is seen to make, and that has been answered, was no guess.
  if (served === "file") return isSeenLoaded(parent) ? { ...own, guesses: Math.max(0, own.guesses - 1) } : own;
  const asLink = { ...parent, hops: `${parent.hops.slice(0, -1)}L` };
  if (rules.timeGuard.batch(() => rules.inScope(asLink)).accept) return ON_THE_PAGE;
  return insideFrame(own, !/XR*$/.test(parent.hops) || isSeenLoaded(parent));
}

function contextFor({ url, link, page }: Target): PageContext | undefined {
  if (link.worker) return { base: url };
  if (link.expects === "script") return page;
  const mayBeData = link.hop === "X" && link.expects !== "style" && !fileTypeOf(pathOf(url));
  return mayBeData ? { base: page.base } : undefined;
}

export class ChildUris {
  private readonly parent: CrawlUri;
  private readonly inheriting: Inheriting;
  private readonly rules: Rulebook;
  /** Unset if the hop path tells it. */
  private readonly embedding: Embedding | undefined;
  private seeds = 0;

  constructor(parent: CrawlUri, inheriting: Inheriting, rules: Rulebook) {
    this.parent = parent;
    this.inheriting = inheriting;
    this.rules = rules;
    if (parent.hops === "" || isNavigation(parent.hops)) return;
    const embedding = embeddingInside(parent, inheriting.served, rules);
    this.embedding = isDeepStrictEqual(embedding, embeddingIn(parent.hops)) ? undefined : embedding;
  }

  of(target: Target): CrawlUri {
    const { parent, embedding } = this;
    const { url, link } = target;
    const uri = childOf(parent, url, link.hop);
    uri.scoped = this.rules.revisedAt;
    if (parent.pagingHops) uri.pagingHops = parent.pagingHops;
    if (link.expects) uri.expects = link.expects;
    if (embedding && !isNavigation(link.hop)) uri.embedding = afterHop(embedding, link.hop);
    if (link.hop === "R") return this.redirected(uri);

    const page = contextFor(target);
    if (page && (page.base !== parent.url || page.importMap || page.constants)) uri.page = page;
    if (this.isGuess(target)) {
      const otherwise = target.otherwise?.length ? target.otherwise : undefined;
      uri.tentative = { kind: "guess", rank: link.rank ?? "plain", pattern: patternOf(link.reference), otherwise };
    }
    return uri;
  }

  /** A plugin's guesses are its own affair. */
  isGuess({ link, source }: Target): boolean {
    return (
      this.inheriting.stopsGuesses === true && source.by !== undefined && (link.hop === "X" || link.rank !== undefined)
    );
  }

  /** The target of a redirect stands in for the URI that was asked for. */
  private redirected(uri: CrawlUri): CrawlUri {
    const { parent } = this;
    const { redirectsAreSeeds, wholeSiteMoves, served } = this.inheriting;
    if (!served && parent.expects) uri.expects = parent.expects;
    if (!served && (parent.expects === "script" || parent.page || parent.hops.endsWith("X"))) uri.page = pageOf(parent);
    // As the browser follows it.
    if (!served && isVariant(parent) && originOf(uri.url) === originOf(parent.url)) uri.request = parent.request;
    if (parent.lineage) uri.lineage = parent.lineage;
    const staysSeed = redirectsAreSeeds && parent.seed && parent.hops.length < MAX_SEED_REDIRECTS;
    if (!staysSeed || this.seeds++ >= MAX_SEEDS_FROM_A_REPLY) return uri;
    uri.seed = true;
    if (wholeSiteMoves && isWholeSite(parent, this.rules.base.scope.preset) && movesWhole(parent.url, uri.url))
      uri.wholeSite = true;
    return uri;
  }
}
