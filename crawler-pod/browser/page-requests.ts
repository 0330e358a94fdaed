// What is sent of a request that a page makes, and what is never sent.
import { MAX_BODY_BYTES, type PageRequest } from "../../crds/rendering.ts";
import { headerFault } from "../../crds/settings/fetch.ts";
import { type BrowserRequest, childOf, type CrawlUri, type Destination } from "../uri/crawl-uri.ts";
import { extensionOf } from "../uri/file-types.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import { isSameSite } from "../uri/partition.ts";
import { hostOf, pathOf } from "../uri/url-parts.ts";

const MAX_HEADERS_LENGTH = 8000;

/** The fetcher has its own, or they would have it archive a part of the file or nothing. */
const NOT_PASSED_ON =
  /^(sec-|if-|proxy-)|^(range|cookie|referer|accept-encoding|accept-language|cache-control|pragma|priority|te|purpose|upgrade-insecure-requests)$/;

/** Why a request is not sent, if it is not. The words are for the list of what a page has lacked. */
export function whyUnsent({ method, headers }: PageRequest, body: Buffer): string | undefined {
  if (method === "GET" || method === "HEAD") return undefined;
  if (method !== "POST") return `a ${method} is not sent`;
  if (headers["upgrade-insecure-requests"] ?? headers["ping-to"]) return "a form is not submitted";
  if (/^application\/(csp-report|reports\+json)/.test(headers["content-type"] ?? "")) return "a report is not sent";
  return body.length > MAX_BODY_BYTES ? "its body is too long" : undefined;
}

function passedOn(headers: PageRequest["headers"]): BrowserRequest["headers"] {
  let room = MAX_HEADERS_LENGTH;
  const kept = Object.entries(headers).filter(([name, value]) => {
    const isSendable = headerFault(name === "authorization" ? "x" : name, value) === undefined;
    if (NOT_PASSED_ON.test(name) || !isSendable) return false;
    room -= name.length + value.length;
    return room >= 0;
  });
  // As browsers write them in HTTP/1.1.
  return Object.fromEntries(
    kept.map(([name, value]) => [name.replace(/\b[a-z]/g, (first) => first.toUpperCase()), value]),
  );
}

/** Over plain HTTP a browser does not say what a request is for. */
function destinationOf(
  url: string,
  { accept = "", "sec-fetch-dest": told }: PageRequest["headers"],
): Destination | undefined {
  if (accept.startsWith("text/css")) return "style";
  if (accept.startsWith("image/")) return "file";
  const isScript = told ? /^script$|worker$/.test(told) : /^m?js$/.test(extensionOf(pathOf(url)));
  return isScript ? "script" : undefined;
}

/** The request as a URI of the crawl, or why it cannot be one. `cookies` are those that the page's scripts have set. */
export function uriOf(
  page: CrawlUri,
  { method, url, headers }: PageRequest,
  body: Buffer,
  cookies: string[],
): CrawlUri | string {
  const resolved = resolveLink(url);
  if (!resolved.url?.startsWith("http")) return resolved.fault ?? "it is not a URL";
  const request: BrowserRequest = { headers: passedOn(headers) };
  const cookie = cookies.join("; ");
  if (cookie && !headerFault("cookie", cookie)) request.cookies = cookie;
  if (method === "POST") request.body = body.toString("base64");
  // Or any page could act in the name of the job's logins.
  if (method === "POST" && !isSameSite(hostOf(page.url), hostOf(resolved.url))) request.anonymous = true;
  const embedding = { depth: 1, guesses: 0, frames: 0 };
  return { ...childOf(page, resolved.url, "E"), embedding, expects: destinationOf(resolved.url, headers), request };
}
