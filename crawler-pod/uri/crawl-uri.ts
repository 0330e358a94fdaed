import { hash } from "node:crypto";
import type { TrapKind } from "../../crds/settings/traps.ts";
import { namesFile } from "./file-types.ts";
import { pathOf } from "./url-parts.ts";

/** How a URI was reached, in Heritrix's letters: link, embed, guess, redirect, prerequisite, inferred, sitemap or feed. */
export type Hop = "L" | "E" | "X" | "R" | "P" | "I" | "M";

/** A URI of the crawl, with how it was found. Stored in the frontier as it is. */
export interface CrawlUri {
  url: string;
  /** The hops from its seed. Past 50, the number of those left out, a plus sign and the last 50. */
  hops: string;
  via?: string;
  /** A seed, or where a seed redirects to. */
  seed?: true;
  /** It is where a seed that stands for a whole site has moved to. */
  wholeSite?: true;
  /** The seed that it comes from, with scope.sourceTags. */
  source?: string;
  /** The `revisedAt` of the settings under which it was found to be in scope. */
  scoped?: number;
  /** Set when it is fetched again: the wait that its changes have led to, and what it last gave. */
  revisit?: { wait?: number; digest?: string; reply?: { status: number; mediaType: string } };
  /** Fetches that have failed so far. */
  attempts?: number;
  /** It is not retried before this time. */
  retryAt?: number;
  /** One of those fetches brought a body that was cut short. */
  cutShort?: true;
  /** How often its host has been parked on it. */
  parkings?: number;
  /** It was put aside for the end of the crawl, or is the prerequisite of one that was. */
  lastTry?: true;
  /** For a robots.txt or a URI that one redirects to: the origins that wait for its rules. */
  robotsFor?: string[];
  /** Set when a redirect has led straight to it. */
  trail?: RedirectTrail;
  /** How often a cookie check has had it fetched again. */
  refetches?: number;
  /** The fingerprint of that check's URL, if more URIs wait to be fetched again. When this one ends, the next is queued. */
  cookieCheck?: string;
  expects?: Destination;
  /** Set where the hop path alone would give another. */
  embedding?: Embedding;
  /** For a script and its data: the page that runs it. Unset if `via` says all. */
  page?: PageContext;
  /** How many of its hops only led to the next page of a series. */
  pagingHops?: number;
  /** What its forerunners were like, where they may be a trap. */
  lineage?: Lineage;
  /** Set if it may be passed over when its turn comes. */
  tentative?: Tentative;
  patch?: PatchMark;
  /** How a page has asked for it in a browser. */
  request?: BrowserRequest;
  /** A render waits for it. */
  wanted?: Wanted;
}

export interface BrowserRequest {
  /** Those that the page has chosen. */
  headers: Record<string, string>;
  /** What its scripts have added to the Cookie header. */
  cookies?: string;
  /** In base64. It makes the request a POST. */
  body?: string;
  /** A hash of the headers, which makes a GET another request than the plain one for its URL. */
  variant?: string;
  /** It is sent without the job's cookies and passwords, as a browser would send it to another site. */
  anonymous?: true;
}

export interface Wanted {
  /** The page whose render has asked for it, if nothing else had led to it. */
  foundBy?: string;
  /** It has been archived, but its body is not at hand. It is fetched for the browser only. */
  unarchived?: true;
}

/** On a URI that a patch has queued, or that one of those has led to. */
export interface PatchMark {
  id: string;
  /** The crawl has ended, so that nothing is fetched but the patch. */
  alone?: true;
  ignoreRobots?: true;
  ignoreScope?: true;
  /** The crawl had nothing left, and is not to go on from the links of the patched pages. */
  holdsLinks?: true;
  /** The patch names this URL. */
  named?: true;
  /** How it has ended before. */
  was?: Ending;
  /** It is a link that the patch does not follow. Its host's owner only takes note of it. */
  unfollowed?: true;
}

/** How a URI has ended, as in crawl.log. */
export interface Ending {
  status: number;
  notes: string[];
  size?: number;
  mediaType?: string;
}

/** What a document takes a URI for, unless that may be a page. A `file` is any other, such as an image or a font. */
export type Destination = "script" | "style" | "manifest" | "playlist" | "sitemap" | "file";

/** How far an embed is from the page in scope that needs it. */
export interface Embedding {
  depth: number;
  guesses: number;
  /** The pages out of scope on the way. */
  frames: number;
}

/** Specifiers or their prefixes, with the URLs that they stand for: by scope, the longest first, and under "" for all. */
export type ImportMap = [scope: string, specifiers: [specifier: string, url: string | null][]][];

export interface PageContext {
  base: string;
  importMap?: ImportMap;
  /** The strings that the page's own scripts give to names, as when they set a library up. */
  constants?: [name: string, values: string[]][];
}

/**
 * How a guess is used, the surest first. `loaded`: by a call or a property that makes a request. `named`: under a name
 * such as `url`, or in markup. `plain`: in any other way. `composed`: we have put it together from pieces.
 */
export const GUESS_RANKS = ["loaded", "named", "plain", "composed"] as const;

export type GuessRank = (typeof GUESS_RANKS)[number];

export interface Guess {
  kind: "guess";
  rank: GuessRank;
  /** Equal for guesses that are likely to be right or wrong together. */
  pattern: string;
  /** What else the same string may mean, to be tried in turn if it is wrong. */
  otherwise?: string[];
}

/** A link of a page that may belong to a trap. */
export interface Suspect {
  kind: TrapKind;
  /** Names its host's record of that trap. Without one, the page alone has shown it to be a trap. */
  trap?: string;
}

export type Tentative = Guess | Suspect;

export interface Lineage {
  /** Of the page that has the link: hashes of its text, and of its links that lead out of its series. */
  text?: number;
  exits?: number;
  /** A hash of that page's relative references, if this link leads below its folder. */
  relative?: number;
  /** Links in a row between URLs of one shape. */
  steps?: number;
  /** A measure of the empty pages in a row. */
  empty?: number;
  /** Links in a row that have added to their page's query. */
  grown?: number;
  /** It is asked for only to see what the server makes of it. */
  probe?: TrapProbe;
}

export interface TrapProbe {
  kind: "catchAll" | "similarPages";
  trap: string;
  /** For a series: the URLs of the link that led to the probes, and how many have gone before. */
  step?: [from: string, to: string];
  round?: number;
}

/** What has happened on a chain of redirects. */
export interface RedirectTrail {
  /** Fingerprints of the last URLs. */
  urls: string[];
  /** One of the replies set a cookie that its request lacked. */
  newCookie?: true;
  /** It leads to a cookie check that has been passed before, and that the site wants passed again. */
  checkAgain?: true;
  /** Set-Cookie lines for a whole domain, each with its URL. The next host may have another jar, on another shard. */
  cookies?: [url: string, line: string][];
}

const KEPT_HOPS = 50;

export function hopCount(hops: string): number {
  return hops.length > KEPT_HOPS ? Number.parseInt(hops) + KEPT_HOPS : hops.length;
}

export function addHop(hops: string, hop: Hop): string {
  return hops.length < KEPT_HOPS ? hops + hop : `${hopCount(hops) + 1 - KEPT_HOPS}+${hops.slice(1 - KEPT_HOPS)}${hop}`;
}

export function redirectsInARow(hops: string): number {
  let count = 0;
  while (hops.at(-1 - count) === "R") count++;
  return count;
}

/** Whether the last hop leads to another page, and not to a part of the last one. */
export function isNavigation(hops: string): boolean {
  return hops.endsWith("L") || hops.endsWith("M");
}

export function isPrerequisite({ hops, robotsFor }: CrawlUri): boolean {
  return robotsFor !== undefined || hops.endsWith("P");
}

/** Whether a request for the URI itself has failed, as opposed to one of its prerequisites. */
export function hasFailed({ attempts, parkings }: CrawlUri): boolean {
  return attempts !== undefined || parkings !== undefined;
}

/** As it was before anything went wrong with it. */
export function untried(uri: CrawlUri): CrawlUri {
  const { url, hops, via, seed, source, scoped, revisit, wholeSite, expects, embedding, page, pagingHops, patch } = uri;
  const found = { url, hops, via, seed, source, scoped, revisit, wholeSite, expects, embedding, page, pagingHops };
  return { ...found, patch, request: uri.request };
}

export function isPost({ request }: Pick<CrawlUri, "request">): boolean {
  return request?.body !== undefined;
}

export function isVariant({ request }: Pick<CrawlUri, "request">): boolean {
  return request?.variant !== undefined;
}

/** It is what a link to its URL asks for. */
export function isPlainGet(uri: Pick<CrawlUri, "request">): boolean {
  return !isPost(uri) && !isVariant(uri);
}

export function bodyOf({ request }: Pick<CrawlUri, "request">): Buffer | undefined {
  return request?.body === undefined ? undefined : Buffer.from(request.body, "base64");
}

/** What tells one request from another: its URL, with a POST's body or a variant's headers. */
export function requestIdOf({ url, request }: Pick<CrawlUri, "url" | "request">): string {
  if (request?.body !== undefined) return `${url} ${hash("sha1", request.body, "base64url")}`;
  return request?.variant === undefined ? url : `${url} ~${request.variant}`;
}

export function urlOfRequest(id: string): string {
  return id.split(" ", 1)[0] ?? "";
}

/** Whether HTML that answers for it is a mistake of the server's. */
export function expectsNoPage({ expects }: Pick<CrawlUri, "expects">): boolean {
  return expects !== undefined && expects !== "sitemap";
}

type Sureness = Pick<CrawlUri, "url" | "expects"> & { tentative?: Tentative | boolean };

/** Whether a later link to the same URL could call for more than this one does: to fetch it at all, or to read it. */
export function isProvisional(uri: Sureness): boolean {
  return Boolean(uri.tentative) || (expectsNoPage(uri) && !namesFile(pathOf(uri.url)));
}

/** Under which a cache remembers that a URI has been passed on. A provisional one does not stand for a surer one. */
export function passedOnKey(uri: Sureness): string {
  return isProvisional(uri) ? `${uri.tentative ? "?" : "!"}${uri.url}` : uri.url;
}

/** A guess that a script is seen to load, from one place. */
export function isSurelyLoaded({ tentative }: Pick<CrawlUri, "tentative">): boolean {
  return tentative?.kind === "guess" && tentative.rank === "loaded" && !tentative.otherwise;
}

/** A patch takes in the parts of its pages. Their links are the crawl's, under its rules and limits. */
function markAfter({ id, alone, ignoreRobots, ignoreScope, holdsLinks }: PatchMark, hop: Hop): PatchMark | undefined {
  if (!isNavigation(hop)) return { id, alone, ignoreRobots, ignoreScope, holdsLinks };
  return holdsLinks && { id, unfollowed: true };
}

export function childOf(parent: CrawlUri, url: string, hop: Hop): CrawlUri {
  const child: CrawlUri = { url, hops: addHop(parent.hops, hop), via: parent.url, source: parent.source };
  if (parent.patch) child.patch = markAfter(parent.patch, hop);
  return child;
}
