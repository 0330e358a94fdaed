// A server that gives one page for every path makes new URLs of that page's relative links, one folder deeper each time.
import { pathOf } from "../uri/url-parts.ts";
import { type LinkingPage, mayBePage } from "./linking-page.ts";
import { hashOf } from "./page-text.ts";
import { withoutVariables } from "./url-shape.ts";

/** Deep, so that a real tree of folders that are all alike has come to its end. */
const NO_SUCH_FOLDER = "no-such-page/1/2/3/4/5/6/7/";

/** A probe settles it, so the first few are enough to compare. */
const SIGNATURE_LINKS = 24;

function depthOf(url: string): number {
  const path = pathOf(url);
  let depth = 0;
  for (let slash = 0; slash >= 0; slash = path.indexOf("/", slash + 1)) depth++;
  return depth;
}

function isRelative({ link }: LinkingPage["links"][number]): boolean {
  return !/^\s*([/#?]|[a-z][a-z\d+.-]*:|$)/i.test(link.reference);
}

function signatureOf({ links }: LinkingPage): number {
  const first = links.values().filter(isRelative).take(SIGNATURE_LINKS);
  return hashOf([withoutVariables(Array.from(first, ({ link }) => link.reference).join("\n"))]);
}

export function catchAllTrap(page: LinkingPage): string {
  return `catchAll ${signatureOf(page)}`;
}

export function folderOf(url: string): string {
  const [withoutQuery = ""] = url.split("?", 1);
  return withoutQuery.slice(0, withoutQuery.lastIndexOf("/") + 1);
}

export function catchAllProbeUrl(pageUrl: string): string {
  return folderOf(pageUrl) + NO_SUCH_FOLDER;
}

/**
 * A page is suspect if it has the same relative links as the one above it that linked to it. Only its links are ever
 * cut: the one above may be the site's real front page. Gives the trap's name then.
 */
export function checkCatchAll(page: LinkingPage): string | undefined {
  const { uri, children } = page;
  const depth = depthOf(uri.url);
  const deeper = children.filter((child) => mayBePage(child) && depthOf(child.url) > depth);
  if (deeper.length === 0 && uri.lineage?.relative === undefined) return undefined;
  const relative = signatureOf(page);
  const isCopy = uri.lineage?.relative === relative;
  if (deeper.length === 0 && !isCopy) return undefined;

  const urls = new Set(page.links.filter(isRelative).map(({ url }) => url));
  for (const child of deeper) if (urls.has(child.url)) child.lineage = { ...child.lineage, relative };
  if (!isCopy) return undefined;
  const trap = catchAllTrap(page);
  for (const child of children) if (urls.has(child.url)) child.tentative = { kind: "catchAll", trap };
  return trap;
}
