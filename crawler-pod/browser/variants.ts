// A server may answer a script's request otherwise than a link to the same URL. Such a request is then one of its own.
import { hash } from "node:crypto";
import { headerList, type ReplyHead } from "../http/reply-head.ts";
import type { Answer } from "../renders/answers.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { mayRead } from "./page-replies.ts";

/** What a browser sends by itself. */
const USUAL_ACCEPT = /^(\*\/\*$|text\/(html|css)|image\/|$)/;
/** These change from one request to the next, and the reply does not change with them. */
const TRACING = /trace|baggage|newrelic|datadog|csrf|xsrf|nonce|timestamp|(request|correlation|span)-?id|^x-b3/i;

/** Those that a script has set. */
function ownHeadersOf({ request }: CrawlUri): [name: string, value: string][] {
  return Object.entries(request?.headers ?? {}).filter(
    ([name, value]) => name !== "Origin" && !(name === "Accept" && USUAL_ACCEPT.test(value)),
  );
}

export function hasOwnHeaders(uri: CrawlUri): boolean {
  return ownHeadersOf(uri).length > 0;
}

/** The same GET, but told apart from others for its URL. */
export function variantOf(uri: CrawlUri): CrawlUri {
  const headers = uri.request?.headers ?? {};
  const telling = ownHeadersOf(uri).map(([name, value]) => (TRACING.test(name) ? name : `${name}: ${value}`));
  const variant = hash("sha1", [...telling.sort(), headers.Origin].join("\n"), "base64url");
  return { ...uri, request: { ...uri.request, headers, variant } };
}

/** Whether what a plain GET has brought will do for a page's request. */
export function fits(uri: CrawlUri, head: ReplyHead, answer: Answer): boolean {
  const origin = uri.request?.headers.Origin;
  if (origin !== undefined && origin !== answer.origin && !mayRead(origin, head, answer)) return false;
  const own = ownHeadersOf(uri).map(([name]) => name.toLowerCase());
  if (own.length === 0) return true;
  const varies = headerList(head, "vary").some((name) => own.includes(name));
  return !varies && head.status < 300 && !answer.mediaType?.includes("html");
}
