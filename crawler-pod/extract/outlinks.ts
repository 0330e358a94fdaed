import type { Scope } from "../scope/scope.ts";
import { childOf, type CrawlUri, type Hop } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import type { DocumentLinks } from "./document-links.ts";

const MAX_OUTLINKS = 100_000;
const MAX_BAD_LINKS = 20;
/** A seed's redirects count as seeds for this many hops, as in Heritrix. */
const MAX_SEED_REDIRECTS = 5;

export interface Outlinks {
  /** In scope, in the order of the document. */
  uris: CrawlUri[];
  badLinks: [link: string, cause: string][];
  /** Links past the limit, which were not looked at. */
  dropped: number;
}

/** Turns a reply's references into the URIs that the crawl should follow. */
export function outlinksOf(parent: CrawlUri, sources: DocumentLinks[], scope: Scope): Outlinks {
  const result: Outlinks = { uris: [], badLinks: [], dropped: 0 };
  const accepted = new Map<string, CrawlUri>();

  const follow = (url: string, hop: Hop): void => {
    const uri = childOf(parent, url, hop);
    if (hop === "R" && parent.seed && parent.hops.length < MAX_SEED_REDIRECTS) uri.seed = true;
    // Of a link and an embed to one URL the embed counts, since it is fetched sooner.
    const known = accepted.get(url);
    if ((!known || (known.hops.endsWith("L") && hop !== "L")) && scope.decide(uri).accept) accepted.set(url, uri);
  };

  for (const { links, base, encoding } of sources) {
    const declared = base === undefined ? null : URL.parse(base, parent.url);
    const baseUrl = declared?.protocol.startsWith("http") ? declared.href : parent.url;
    const tried = new Set<string>();
    for (const { reference, hop } of links) {
      // A page's links often differ only in their fragments, and are resolved once.
      const hash = reference.indexOf("#");
      const target = hash < 0 ? reference : reference.slice(0, hash + 1);
      if (tried.has(hop + target)) continue;
      if (tried.size === MAX_OUTLINKS) {
        result.dropped++;
        continue;
      }
      tried.add(hop + target);
      const resolved = resolveLink(target, baseUrl, encoding);
      if (resolved && "url" in resolved) follow(resolved.url, hop);
      else if (resolved && result.badLinks.length < MAX_BAD_LINKS) {
        result.badLinks.push([reference.slice(0, 300), resolved.fault]);
      }
    }
  }
  result.uris = [...accepted.values()];
  return result;
}
