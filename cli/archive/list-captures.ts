import { mediaTypeOf } from "../../crawler-pod/http/reply-head.ts";
import { namesFile } from "../../crawler-pod/uri/file-types.ts";
import { pathOf } from "../../crawler-pod/uri/url-parts.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { type Capture, positionOf } from "./capture.ts";
import { type JobArchive, NO_ORIGINAL } from "./job-archive.ts";
import { asInLine, prefixSearches } from "./url-prefix.ts";

const HTML = /^(text\/html|application\/xhtml\+xml)$/i;
const HEADS_AT_ONCE = 8;

export interface Paging {
  limit: number;
  /** The `next` of the listing before. */
  from?: string;
}

export interface Listing {
  /** A few more than the limit, where several have one key. */
  captures: Capture[];
  /** Unset at the end. */
  next?: string;
}

/** The captures whose URLs begin with a prefix that a user has typed, by host, path and time. */
export async function* capturesUnder({ index }: JobArchive, prefix = "", from?: string): AsyncGenerator<Capture[]> {
  for (const search of prefixSearches(prefix)) {
    if (!from?.startsWith(search.query.prefix) && from !== undefined) continue;
    let found = false;
    for await (const page of index.search({ ...search.query, from })) {
      const captures = page.filter(({ url }) => search.matches(url));
      found ||= captures.length > 0;
      if (captures.length > 0) yield captures;
    }
    if (found) return;
  }
}

/** The newest capture of each URL, in groups that end where the key changes. */
async function* newestOf(pages: AsyncIterable<Capture[]>): AsyncGenerator<Capture[]> {
  const newest = new Map<string, Capture>();
  let key: string | undefined;
  for await (const page of pages) {
    for (const capture of page) {
      if (capture.key !== key && newest.size >= HEADS_AT_ONCE) {
        yield [...newest.values()];
        newest.clear();
      }
      key = capture.key;
      newest.set(capture.url, capture);
    }
  }
  yield [...newest.values()];
}

/** An index does not tell a revisit's media type, so its record is read, unless its URL names some other file. */
async function asPage(archive: JobArchive, capture: Capture): Promise<Capture[]> {
  if (!capture.revisit) return HTML.test(capture.mediaType ?? "") ? [capture] : [];
  if (namesFile(pathOf(capture.url))) return [];
  try {
    const mediaType = mediaTypeOf(await archive.headOf(capture));
    return HTML.test(mediaType) ? [{ ...capture, mediaType }] : [];
  } catch (error) {
    if (error instanceof InputError && error.reason === NO_ORIGINAL) return [];
    throw error;
  }
}

/** The newest capture of each HTML page that was archived with status 200, if its URL has `search` in any letter case. */
export async function* pagesIn(archive: JobArchive, search = "", from?: string): AsyncGenerator<Capture[]> {
  const text = search
    .trim()
    .toWellFormed()
    .replace(/[^!-~]+/gu, encodeURI)
    .toLowerCase();
  async function* candidates(): AsyncGenerator<Capture[]> {
    for await (const page of archive.index.search({ prefix: "", from, contains: asInLine(text), only: "pages" }))
      yield page.filter(({ url, method }) => !method && url.toLowerCase().includes(text));
  }
  for await (const group of newestOf(candidates()))
    yield (await Promise.all(group.map((capture) => asPage(archive, capture)))).flat();
}

async function firstOf(
  pages: AsyncIterable<Capture[]>,
  limit: number,
  placeOf: (capture: Capture) => string,
): Promise<Listing> {
  const captures: Capture[] = [];
  for await (const page of pages) {
    for (const capture of page) {
      const last = captures.at(-1);
      if (captures.length >= limit && last && placeOf(last) !== placeOf(capture))
        return { captures, next: placeOf(capture) };
      captures.push(capture);
    }
  }
  return { captures };
}

export function listCaptures(
  archive: JobArchive,
  { prefix, from, limit }: Paging & { prefix?: string },
): Promise<Listing> {
  return firstOf(capturesUnder(archive, prefix, from), limit, positionOf);
}

export function listPages(
  archive: JobArchive,
  { search, from, limit }: Paging & { search?: string },
): Promise<Listing> {
  return firstOf(pagesIn(archive, search, from), limit, ({ key }) => key);
}
