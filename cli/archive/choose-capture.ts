import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { withoutWww } from "../../crawler-pod/uri/url-parts.ts";
import { type Capture, isError, isRedirect } from "./capture.ts";
import { withoutScheme } from "./url-prefix.ts";

/** How many redirects between URLs of one key are looked into. */
const MAX_REDIRECTS_READ = 20;

/** How a capture's URL relates to the one that was asked for, the closest first. */
const MATCHES = ["exact", "scheme", "spelling", "key", "busted", "otherBody"] as const;
/**
 * `spelling` is a www. or a final slash. With `key` it may be another document: its letter case or query differs.
 * `busted` differs in a time or a random number, and `otherBody` is a POST that has sent something else.
 */
export type Match = (typeof MATCHES)[number];

export interface Wanted {
  url: string;
  /** The user has named none. */
  anyScheme?: boolean;
  /** In milliseconds. */
  at?: number;
  /** A server may give a page to a link, and data to a script that asks for the same URL. */
  kind?: "page" | "data";
}

export interface Choice {
  capture: Capture;
  match: Match;
  /** It is a redirect that leads back to itself, and there is nothing better. */
  circular?: true;
}

function matchOf({ url, anyScheme }: Wanted, capture: Capture): Match {
  const plain = (text: string): string => withoutWww(withoutScheme(text)).replace(/\/?\??$/, "");
  if (capture.url === url) return "exact";
  if (withoutScheme(capture.url) === withoutScheme(url)) return anyScheme ? "exact" : "scheme";
  return plain(capture.url) === plain(url) ? "spelling" : "key";
}

function kindOf({ status, mediaType }: Capture): Wanted["kind"] {
  if (status >= 300 || mediaType === undefined) return undefined;
  return mediaType.includes("html") ? "page" : "data";
}

/** The closest URL first. Of its captures, the nearest to `at`, or else the newest that is no error. */
function ranked(captures: Capture[], wanted: Wanted): Choice[] {
  const kinds = new Set(captures.filter(({ url }) => url === wanted.url).map(kindOf));
  const hasBothKinds = wanted.kind !== undefined && kinds.has("page") && kinds.has("data");
  const rankOf = ({ capture, match }: Choice): number[] => [
    MATCHES.indexOf(match),
    Number(hasBothKinds && kindOf(capture) !== undefined && kindOf(capture) !== wanted.kind),
    wanted.at === undefined ? 0 : Math.abs(Date.parse(capture.time) - wanted.at),
    Number(isError(capture)),
    -Date.parse(capture.time),
    Number(isRedirect(capture)),
    -capture.offset,
  ];
  return captures
    .map((capture) => ({ capture, match: matchOf(wanted, capture) }))
    .map((choice) => ({ choice, rank: rankOf(choice) }))
    .sort((a, b) => a.rank.map((value, index) => value - (b.rank[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ choice }) => choice);
}

/** For captures that are equally close to what was asked for. */
export function bestFirst(captures: Capture[], at: number | undefined): Capture[] {
  return ranked(captures, { url: "", at }).map(({ capture }) => capture);
}

/**
 * Picks among the captures that share a URL's key. Sites redirect between such URLs all the time, as from http to https,
 * so one of those redirects is taken only for its own URL, and only where it leads on.
 */
export async function chooseCapture(
  captures: Capture[],
  wanted: Wanted,
  readLocation: (redirect: Capture) => Promise<string | undefined>,
): Promise<Choice | undefined> {
  const key = indexKey(wanted.url);
  const locations = new Map<Capture, string | undefined>();
  /** Unset unless it redirects to a URL of the same key. One that is not looked into is taken to be a loop. */
  const innerTarget = async (capture: Capture): Promise<string | undefined> => {
    if (!isRedirect(capture)) return undefined;
    if (!locations.has(capture) && locations.size >= MAX_REDIRECTS_READ) return capture.url;
    if (!locations.has(capture)) locations.set(capture, await readLocation(capture));
    const location = locations.get(capture);
    return location !== undefined && indexKey(location) === key ? location : undefined;
  };
  const endOf = async (capture: Capture, trail: string[]): Promise<"reply" | "nothing" | "loop"> => {
    const target = await innerTarget(capture);
    if (target === undefined) return "reply";
    if (trail.includes(target)) return "loop";
    const [next] = ranked(captures, { url: target, at: wanted.at });
    return next?.match === "exact" ? endOf(next.capture, [...trail, target]) : "nothing";
  };

  let lastResort: Choice | undefined;
  for (const choice of ranked(captures, wanted)) {
    if ((await innerTarget(choice.capture)) === undefined) return choice;
    if (choice.match !== "exact") continue;
    const end = await endOf(choice.capture, [choice.capture.url]);
    if (end === "reply" && !wanted.anyScheme) return choice;
    lastResort ??= end === "loop" ? { ...choice, circular: true } : choice;
  }
  return lastResort;
}
