// Each redirect of a loop is archived whole, so only the logs together show that it leads to no page.
import { parseEmbeds } from "../logs/embeds-log.ts";
import { diagnose, type EndedUri, REDIRECT_LOOP, roleOf } from "./gap.ts";
import { parseCrawlLine, type ReadLog, urlOfLine } from "./logged-gaps.ts";

const REDIRECTS = "^\\S+ +30[12378] ";
/** A longer search is done by the reader, and not by the shards. */
const MAX_PATTERN_LENGTH = 2000;

export interface RedirectLoops {
  /** By URL, each with the note REDIRECT_LOOP. */
  uris: Map<string, EndedUri>;
  /** There were more redirects than there is room for, and the later ones were not looked into. */
  isPartial: boolean;
}

export interface GoodReplies {
  /** The URLs that have been archived whole. */
  whole: Set<string>;
  /** The others whose last reply was a redirect, each as it was first found. */
  redirects: Map<string, EndedUri>;
}

export async function goodReplies(urls: string[], read: ReadLog): Promise<GoodReplies> {
  const wanted = new Set(urls);
  const whole = new Set<string>();
  const redirects = new Map<string, EndedUri>();
  if (urls.length === 0) return { whole, redirects };
  const grep = ` (?:${urls.map((url) => url.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")}) `;
  for await (const page of read("crawl", grep.length > MAX_PATTERN_LENGTH ? undefined : grep)) {
    for (const line of structuredClone(page.filter((text) => wanted.has(urlOfLine(text))).map(parseCrawlLine))) {
      if (diagnose(line)) redirects.delete(line.url);
      else if (line.status < 300 || line.status === 304) whole.add(line.url);
      else if (!redirects.has(line.url) && roleOf(line)) redirects.set(line.url, line);
    }
  }
  for (const url of whole) redirects.delete(url);
  return { whole, redirects };
}

/** `targets` says where each redirect leads. */
function cyclesIn(targets: Map<string, string | undefined>): string[][] {
  const cycles: string[][] = [];
  const visited = new Set<string>();
  for (const start of targets.keys()) {
    const chain: string[] = [];
    let url: string | undefined = start;
    for (; url !== undefined && !visited.has(url); url = targets.get(url)) {
      visited.add(url);
      chain.push(url);
    }
    const entry = url === undefined ? -1 : chain.indexOf(url);
    if (entry >= 0) cycles.push(chain.slice(entry));
  }
  return cycles;
}

/** The URIs whose redirects lead back to them. It holds up to `room` redirects in memory. */
export async function redirectLoops(read: ReadLog, room: number): Promise<RedirectLoops> {
  const targets = new Map<string, string | undefined>();
  let isPartial = false;
  for await (const page of read("crawl", REDIRECTS)) {
    for (const url of structuredClone(page.map(urlOfLine))) {
      if (targets.size < room) targets.set(url, undefined);
      else isPartial ||= !targets.has(url);
    }
  }
  for await (const page of targets.size > 0 ? read("embeds", "^part ") : [])
    for (const part of page.map(parseEmbeds))
      if (part && targets.has(part.url)) targets.set(part.url, structuredClone(part.needs[0]));

  // A cookie check leads back too, but the page is archived then.
  const cycles = cyclesIn(targets);
  const { redirects } = await goodReplies(cycles.flat(), read);
  const members = cycles.filter((cycle) => cycle.every((url) => redirects.has(url))).flat();
  const uris = members.flatMap((url) => redirects.get(url) ?? []).map((uri) => ({ ...uri, notes: [REDIRECT_LOOP] }));
  return { uris: new Map(uris.map((uri) => [uri.url, uri])), isPartial };
}
