// Pages that link to their own URL with something added to its query, or with all of it as an argument.
import { unescapeBytes } from "../uri/url-parts.ts";
import { type LinkingPage, mayBePage } from "./linking-page.ts";
import { hashOf } from "./page-text.ts";

/** A login that leads on to a search has three question marks. */
const MAX_NESTING = 3;
/** How often a query may grow with the page staying as it was: by a name that it has already, and by a new one. */
const UNCHANGED = { sameName: 2, newName: 4 };
/** The same where the text changes, but there are several ways to grow and no link to anything else is new. */
const NO_NEW_LINKS = 6;
/** Of these a server heeds the last value. Others, such as a search's filters, add up. */
const SINGLE_VALUED =
  /^(p|pg|page\w*|start|offset|limit|sort\w*|order\w*|dir|view|mode|lang\w*|locale|print|font\w*)$/i;

/** A page that adds `&a=b` to its URL does so whether or not that has a question mark. */
export function pathAndQuery(url: string): [path: string, query: string] {
  const mark = url.search(/[?&]/);
  return mark < 0 ? [url, ""] : [url.slice(0, mark), url.slice(mark + 1)];
}

function fullyDecoded(text: string): string {
  return unescapeBytes(text.replace(/%(25)+/g, "%"));
}

/** A page that escapes its own URL once too often adds an `amp;` each time. */
function pairsOf(query: string): string[] {
  return query.split(/[&?](?:amp(?:;|%3B))*/i).filter(Boolean);
}

function nameOf(pair: string): string {
  return pair.split("=", 1)[0] ?? "";
}

/** Equal for queries that ask for the same, in whatever order and however often. */
function meaningOf(pairs: string[]): string {
  const byKey = new Map(pairs.map((pair) => [SINGLE_VALUED.test(nameOf(pair)) ? nameOf(pair) : pair, pair]));
  return [...byKey.values()].sort().join("&");
}

/** Whether a URL holds its page's own, with too many others inside that. */
export function nestsTooDeep(pageUrl: string, url: string): boolean {
  const query = fullyDecoded(pathAndQuery(url)[1]);
  return query.split("?").length > MAX_NESTING && query.includes(fullyDecoded(pathAndQuery(pageUrl)[1]));
}

export function checkGrowingQueries(page: LinkingPage): void {
  const [path, query] = pathAndQuery(page.uri.url);
  const withQuery = page.children.filter((child) => /[?&]/.test(child.url) && mayBePage(child));
  if (withQuery.length === 0) return;
  for (const child of withQuery)
    if (query && nestsTooDeep(page.uri.url, child.url)) child.tentative = { kind: "growingQueries" };

  const pairs = pairsOf(query);
  const grows = (url: string): boolean => {
    if (url.length <= page.uri.url.length || pathAndQuery(url)[0] !== path) return false;
    const own = new Set(pairsOf(pathAndQuery(url)[1]));
    return pairs.every((pair) => own.has(pair));
  };
  const growing = withQuery.filter(({ url }) => grows(url));
  if (growing.length === 0) return;

  const { grown = 0, ...before } = page.uri.lineage ?? {};
  // A page may show the time, and its own URL. The first page's are not needed, since nothing is cut so early.
  const wordsOf = (phrase: string): string[] => phrase.split(/\s+/).filter((word) => !/[\d=]/.test(word));
  const exitsOf = (): string[] =>
    page.links.filter(({ url }) => pathAndQuery(url)[0] !== path).map(({ url }) => url.replace(query, ""));
  const own = grown > 0 ? { text: hashOf(page.phrases().flatMap(wordsOf)), exits: hashOf(exitsOf()) } : {};
  const hasSameExits = grown > 1 && own.exits === before.exits;
  const isUnchanged = hasSameExits && own.text === before.text;

  for (const child of growing) {
    const all = pairsOf(pathAndQuery(child.url)[1]);
    const meaning = meaningOf(all);
    const repeatsName = new Set(all.map(nameOf)).size < all.length;
    const isTrap =
      (pairs.length > 0 && meaning === meaningOf(pairs)) ||
      (isUnchanged && grown >= (repeatsName ? UNCHANGED.sameName : UNCHANGED.newName)) ||
      (hasSameExits && grown >= NO_NEW_LINKS && growing.length > 1);
    child.lineage = { ...own, grown: grown + 1 };
    if (isTrap) child.tentative = { kind: "growingQueries" };
    else if (grown > 0) child.tentative ??= { kind: "growingQueries", trap: `query ${path}?${meaning}` };
  }
}
