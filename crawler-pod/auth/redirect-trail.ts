// What a chain of redirects carries along, so that a cookie check can be told from a plain loop.
import { hash } from "node:crypto";
import { Cookie } from "tough-cookie";
import type { Reply } from "../http/reply.ts";
import { headerValues } from "../http/reply-head.ts";
import type { CrawlUri, RedirectTrail } from "../uri/crawl-uri.ts";

/** A cookie check leads back within a few hops. */
const MAX_TRAIL = 10;
const MAX_CARRIED_LENGTH = 12_000;
const MAX_LINES = 50;

/** A reply that sends a browser on at once, by its Location or by a refresh. */
export interface Redirect {
  from: CrawlUri;
  to: string;
  /** The fingerprint of the Cookie header with which it was asked for. */
  sent: string;
  sentAt: number;
  /** It is a refresh, and so may be a real page too. */
  isPage: boolean;
}

/** Part of the stored format. */
export function fingerprint(text = ""): string {
  return hash("sha1", text, "base64url").slice(0, 11);
}

export function cookiesSentIn({ request = "" }: Reply): string | undefined {
  return /\r\ncookie: ([^\r]*)/i.exec(request)?.[1];
}

/** The newest, as far as there is room. */
function fitting(cookies: NonNullable<RedirectTrail["cookies"]>): RedirectTrail["cookies"] {
  let room = MAX_CARRIED_LENGTH;
  const kept: typeof cookies = [];
  for (const [url, line] of cookies.slice(-MAX_LINES).reverse()) {
    room -= url.length + line.length;
    if (room >= 0) kept.push([url, line]);
  }
  return kept.length > 0 ? kept.reverse() : undefined;
}

/** A reply's redirect, and the trail for the URI that it leads to. */
export function followRedirect(
  { trail: before, ...from }: CrawlUri,
  reply: Reply,
  to: string,
): { redirect: Redirect; trail: RedirectTrail } {
  const { head, timing } = reply;
  const header = cookiesSentIn(reply);
  const sent = new Set(header?.split("; "));
  const set = headerValues(head, "set-cookie")
    .slice(0, MAX_LINES)
    .flatMap((line) => {
      const cookie = Cookie.parse(line, { loose: true });
      return cookie ? [{ line, cookie }] : [];
    });
  const changes = set.some(({ cookie }) => cookie.TTL() > 0 && !sent.has(cookie.cookieString()));
  const [place = ""] = from.url.split("?", 1);
  const shared = set.filter(({ cookie }) => cookie.domain).map(({ line }): [string, string] => [place, line]);
  return {
    redirect: { from, to, sent: fingerprint(header), sentAt: timing.start, isPage: head.status < 300 },
    trail: {
      urls: [...(before?.urls ?? []), fingerprint(from.url)].slice(-MAX_TRAIL),
      newCookie: before?.newCookie ?? (changes || undefined),
      cookies: fitting([...(before?.cookies ?? []), ...shared]),
    },
  };
}

/** The trail for where a page's script has sent the browser. `lines` are the cookies that it has set. */
export function followScript(page: string, lines: string[]): RedirectTrail {
  const [place = ""] = page.split("?", 1);
  const shared = lines.filter((line) => Cookie.parse(line, { loose: true })?.domain);
  return { urls: [fingerprint(page)], cookies: fitting(shared.map((line) => [place, line])) };
}
