import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import type { IndexQuery } from "../../crawler-pod/archive/index-search.ts";
import { withoutWww } from "../../crawler-pod/uri/url-parts.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { quoted } from "../../crds/values/seeds.ts";
import { isPageUrn } from "./page-urns.ts";

/** A search for the URLs that begin in some way. An index's keys are lossy, so the query finds more than match. */
export interface PrefixSearch {
  query: IndexQuery;
  matches(url: string): boolean;
}

const PARTS = /^(?:([a-z]+):\/\/)?([^/?#]*)([^#]*)/i;

export function hasScheme(text: string): boolean {
  return /^[a-z][a-z\d+-]*:(?!\d*([/?#]|$))|^[a-z]+:\/\//i.test(text);
}

export function withoutScheme(url: string): string {
  return url.slice(url.indexOf("://") + 3);
}

/** As an index line's JSON has it. */
export function asInLine(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

/** Leaves out the end of a path where more characters could change its key: half an escape, dots, a session's id. */
function settledPart(path: string): string {
  return path.replace(/\(.*|%(25)*[\da-f]?$|(?<=\/)\.+$/i, "");
}

/**
 * The searches for a prefix that a user has typed, of which the first that finds anything counts. With no scheme it stands
 * for every scheme, with and without www. A host alone means that host on any port, or else the start of a host's name.
 * The records of renders are found only by a prefix that begins with `urn:`.
 */
export function prefixSearches(text: string): PrefixSearch[] {
  const urn = /^urn:(?!\d)[^*]*/.exec(text.trim())?.[0];
  if (urn !== undefined) return [{ query: { prefix: urn }, matches: isPageUrn }];
  return urlSearches(text).map((search) => ({ ...search, matches: (url) => !isPageUrn(url) && search.matches(url) }));
}

function urlSearches(text: string): PrefixSearch[] {
  const [, scheme, authority = "", target = ""] = PARTS.exec(text.trim().replace(/\*$/, "")) ?? [];
  const lead = scheme ? `${scheme.toLowerCase()}://` : "";
  const comparable = (url: string): string => (scheme ? url : withoutWww(withoutScheme(url)));
  const opening = lead + (scheme ? authority.toLowerCase() : withoutWww(authority.toLowerCase()));
  const byText: PrefixSearch = {
    query: { prefix: "", contains: asInLine(opening) },
    matches: (url) => comparable(url).startsWith(opening),
  };
  // The letter keeps a final dot, as of /.well-known, from being taken for a folder.
  const url = URL.parse(`${lead || "http://"}${authority}${target || "/"}x`);
  if (!target && (!url || !authority)) return [byText];
  if (!url || !authority || !/^(https?|ftp):$/.test(url.protocol))
    throw new InputError(`${quoted(text)}: is not the start of a URL, such as example.org/news/`);

  const typed = url.href.slice(url.href.indexOf("/", url.protocol.length + 2), -1);
  const origin = comparable(url.origin);
  if (target) {
    const path = settledPart(typed.replace(/\?.*/, ""));
    const query = { prefix: indexKey(url.origin + path), contains: asInLine(typed) };
    return [{ query, matches: (found) => comparable(found).startsWith(origin + typed) }];
  }
  const site = indexKey(`${url.origin}/`).slice(0, -2);
  const isOfHost = (found: string): boolean => [":", "/"].some((end) => comparable(found).startsWith(origin + end));
  return [{ query: { prefix: site }, matches: isOfHost }, byText];
}
