// Finds the capture for a request that a page's script has made, where its URL alone does not lead to one.
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { postQuery } from "../../crawler-pod/archive/post-query.ts";
import { steadyPart, UrlShape } from "./cache-busters.ts";
import type { Capture } from "./capture.ts";
import { bestFirst, type Choice } from "./choose-capture.ts";
import type { JobIndex } from "./job-index.ts";
import { keyOf, type Posted, postedFor } from "./posted.ts";
import { asInLine } from "./url-prefix.ts";

const MAX_CANDIDATES = 2000;
const MAX_BODIES_READ = 50;
/** A search is sent to a shard in a URL. */
const MAX_SEARCH_LENGTH = 1000;

export interface Times {
  /** Captures nearest to this are taken. */
  at?: number;
  /** What the page may take for the present. */
  clocks: number[];
}

async function collect(
  index: JobIndex,
  prefix: string,
  text: string,
  keep: (one: Capture) => boolean,
): Promise<Capture[]> {
  const query = { prefix: prefix.slice(0, MAX_SEARCH_LENGTH), contains: asInLine(text.slice(-MAX_SEARCH_LENGTH)) };
  const found: Capture[] = [];
  for await (const page of index.search(query)) {
    for (const capture of page) if (keep(capture)) found.push(capture);
    if (found.length >= MAX_CANDIDATES) break;
  }
  return found;
}

/** Keys have their queries sorted, so only the path narrows the search. */
function capturesOfShape(index: JobIndex, url: string, shape: UrlShape, method?: "POST"): Promise<Capture[]> {
  const path = url.split("?", 1)[0] ?? "";
  const [first = "", ...others] = shape.pieces;
  const ownText = [first.slice(path.length), ...others].reduce((a, b) => (b.length > a.length ? b : a));
  return collect(index, `${indexKey(path)}?`, ownText, (one) => one.method === method && shape.fits(one));
}

/** The capture of a URL that differs only in a cache-buster. */
export async function findBusted(index: JobIndex, url: string, { at, clocks }: Times): Promise<Choice | undefined> {
  const shape = new UrlShape(url, clocks);
  const [capture] = shape.hasBusters ? bestFirst(await capturesOfShape(index, url, shape), at) : [];
  return capture && { capture, match: "busted" };
}

/** Each field that two bodies share counts for more than all that they share of the others' starts. */
function likenessTo(query: string): (other: string) => number {
  const own = new Set(query.split("&"));
  return (other) => {
    const fields = new Set(other.split("&"));
    const shared = [...fields].filter((field) => own.has(field)).length;
    let start = 0;
    while (start < query.length && query[start] === other[start]) start++;
    return 3 * shared - fields.size + start / (query.length + 1);
  };
}

/** An index tells bodies apart only roughly: it cuts them, and has no structure of their JSON. */
async function withBody(index: JobIndex, captures: Capture[], { body }: Posted): Promise<Capture | undefined> {
  const wanted = body.toString("latin1");
  let alike: Capture | undefined;
  for (const capture of captures.slice(0, MAX_BODIES_READ)) {
    const sent = (await postedFor(index.files, capture))?.body.toString("latin1");
    if (sent === wanted) return capture;
    if (sent !== undefined && steadyPart(sent) === steadyPart(wanted)) alike ??= capture;
  }
  return alike;
}

/** The POST with this very body, or else the one to that URL whose body is most like it. */
export async function findPost(
  index: JobIndex,
  url: string,
  posted: Posted,
  times: Times,
): Promise<Choice | undefined> {
  const query = postQuery(posted.contentType, posted.body);
  const isSame = (one: Capture): boolean => one.url === url && one.requestBody === query;
  const same = await collect(index, `${keyOf(url, query)} `, "", isSame);
  const exact = await withBody(index, bestFirst(same, times.at), posted);
  if (exact) return { capture: exact, match: "exact" };

  const others = await capturesOfShape(index, url, new UrlShape(url, times.clocks), "POST");
  const likeness = likenessTo(steadyPart(query));
  const ranked = bestFirst(others, times.at)
    .map((capture) => ({ capture, likeness: likeness(steadyPart(capture.requestBody ?? "")) }))
    .sort((a, b) => b.likeness - a.likeness)
    .map(({ capture }) => capture);
  const alike = await withBody(index, ranked, posted);
  if (alike) return { capture: alike, match: "busted" };
  return ranked[0] && { capture: ranked[0], match: "otherBody" };
}
