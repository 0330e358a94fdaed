import { MAX_URL_LENGTH } from "../../crds/values/seeds.ts";
import { carriedPart, mappedModules, parseImportMaps, resolveSpecifier } from "../extract/import-map.ts";
import type { FoundLinks, Link, Reference } from "../extract/link.ts";
import { type CrawlUri, type Hop, type PageContext } from "../uri/crawl-uri.ts";
import { type Resolved, resolveLink } from "../uri/resolve-link.ts";
import type { LinkMemory } from "./link-memory.ts";

const MAX_BAD_LINKS = 20;
/** Of what a page's scripts name. It travels with each script that the page loads. */
const MAX_CONSTANTS_LENGTH = 1500;
const MAX_OTHER_PLACES = 3;

/** A link with the URL that it leads to. */
export interface Target {
  url: string;
  hop: Hop;
  link: Link;
  source: FoundLinks;
  /** The page whose scripts would load it. */
  page: PageContext;
  /** The URLs of `link.otherwise`. */
  otherwise?: string[];
}

export interface ResolvedLinks {
  targets: Target[];
  badLinks: [link: string, cause: string][];
  /** Links past the limit, which were not looked at. */
  dropped: number;
  /** Where a browser would go at once, in scope or not. */
  leadsTo?: string;
}

export interface Resolving {
  maxLinks: number;
  /** The kinds of hop that are not followed. */
  ignored: Hop[];
  memory?: LinkMemory;
}

/** The URL that a document's links are relative to. The base that it declares is a link too, as in Heritrix. */
function withBase({ links, base }: FoundLinks, url: string): [baseUrl: string, links: Link[]] {
  if (base === undefined) return [url, links];
  const declared = URL.parse(base, url);
  const usable = declared && declared.href.length <= MAX_URL_LENGTH && /^(https?|ftp):/.test(declared.protocol);
  return [usable ? declared.href : url, [...links, { reference: declared?.href ?? base, hop: "L" }]];
}

function fittingConstants(all: PageContext["constants"] = []): PageContext["constants"] {
  let room = MAX_CONSTANTS_LENGTH;
  const fitting = all.filter((entry) => {
    const length = JSON.stringify(entry).length;
    if (length > room) return false;
    room -= length;
    return true;
  });
  return fitting.length > 0 ? fitting : undefined;
}

/** The page that runs a script, or that a script has loaded data for. */
export function pageOf({ url, hops, via, page }: CrawlUri): PageContext {
  return page ?? { base: (/[EX]$/.test(hops) && via) || url };
}

/** Adds the targets of what one extractor has found. */
function resolveSource(parent: CrawlUri, source: FoundLinks, resolving: Resolving, result: ResolvedLinks): void {
  const { encoding, importMaps } = source;
  const [base, own] = withBase(source, parent.url);
  const importMap = importMaps && parseImportMaps(importMaps, base);
  const mapped = mappedModules(importMap ?? []).map((reference): Link => ({ reference, hop: "E", expects: "script" }));
  const links = mapped.length > 0 ? [...own, ...mapped] : own;
  if (links.length === 0) return;
  const page: PageContext = source.runsScripts
    ? { base, importMap: importMap && carriedPart(importMap), constants: fittingConstants(source.constants) }
    : pageOf(parent);

  const fromBase = resolving.memory?.resolver(base, encoding) ?? ((text: string) => resolveLink(text, base, encoding));
  const place = ({ reference, fromPage }: Reference): Resolved =>
    fromPage && page.base !== base ? resolveLink(reference, page.base, encoding) : fromBase(reference);
  const resolve = (link: Link, reference: string): Resolved => {
    if (link.atOnce && !reference) return { url: parent.url };
    if (!link.specifier) return link.fromPage ? place(link) : fromBase(reference);
    const url = resolveSpecifier(link.reference, base, importMap ?? page.importMap);
    return url === undefined ? {} : resolveLink(url);
  };

  const otherPlaces = (link: Link, url: string): string[] | undefined => {
    const urls = link.otherwise?.flatMap((one) => place(one).url ?? []);
    return urls && [...new Set(urls)].filter((other) => other !== url).slice(0, MAX_OTHER_PLACES);
  };

  const tried = new Set<string>();
  /** The last plain link that had a fragment, up to that. */
  let lastAnchored: string | undefined;
  for (const link of links) {
    const { hop, reference: whole } = link;
    if (resolving.ignored.length > 0 && resolving.ignored.includes(hop)) continue;
    // A page's links often differ only in their fragments, and are resolved once. Nearly all are plain links.
    const isPlain = hop === "L";
    if (isPlain && lastAnchored !== undefined && whole.startsWith(lastAnchored)) continue;
    const hash = whole.indexOf("#");
    const reference = hash < 0 ? whole : whole.slice(0, hash + 1);
    if (isPlain && hash >= 0) lastAnchored = reference;
    const way = isPlain ? reference : `#${hop} ${link.expects} ${link.rank} ${link.fromPage} ${reference}`;
    if (tried.has(way)) continue;
    if (tried.size >= resolving.maxLinks) {
      result.dropped++;
      continue;
    }
    tried.add(way);
    const { url, fault } = isPlain && source.runsScripts ? fromBase(reference) : resolve(link, reference);
    if (hop === "R" && link.atOnce) result.leadsTo ??= url;
    if (url)
      result.targets.push({ url, hop, link, source, page, otherwise: isPlain ? undefined : otherPlaces(link, url) });
    else if (fault && hop !== "X" && result.badLinks.length < MAX_BAD_LINKS)
      result.badLinks.push([whole.slice(0, 300), fault]);
  }
}

/** The URLs that a browser would request for a reply's references. */
export function resolveLinks(parent: CrawlUri, sources: FoundLinks[], resolving: Resolving): ResolvedLinks {
  const result: ResolvedLinks = { targets: [], badLinks: [], dropped: 0 };
  for (const source of sources) resolveSource(parent, source, resolving, result);
  return result;
}
