import { setTimeout as sleep } from "node:timers/promises";
import { readPayload } from "../archive/read-payload.ts";
import { loginAlert } from "../auth/http-auth.ts";
import { leaksPassword, formData, hiddenFields, loginFault } from "../auth/login-form.ts";
import { textOf } from "../extract/document-links.ts";
import { headerLinks, redirectTarget } from "../extract/header-links.ts";
import { discard } from "../fetch/recording.ts";
import { setbackOf } from "../frontier/retry.ts";
import { decodeContent } from "../http/content-coding.ts";
import type { FetchFailure, Reply } from "../http/reply.ts";
import { charsetOf, headerList, mediaTypeOf } from "../http/reply-head.ts";
import { childOf, type CrawlUri } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import { originOf } from "../uri/url-parts.ts";
import { outlinksOf } from "../workers/outlinks.ts";
import { followLinks } from "./file-reply.ts";
import { type FormLogin, loginId } from "./next-step.ts";
import { afterRequest, request } from "./request.ts";
import type { Terms, Visit } from "./visit.ts";

/** A login's pages are read on the main thread. */
const MAX_PAGE_BYTES = 1 << 20;
const MAX_PAGE_REDIRECTS = 5;

interface Exchange extends Terms {
  /** Without the form's data. */
  uri: CrawlUri;
  result: Reply | FetchFailure;
  text: string;
}

type FormData = { query: string } | { body: string };

/** Its cookies and the host's rest are staged at once, since the next request needs them, and a repeat does no harm. */
async function exchange(visit: Visit, addresses: string[], url: string, data?: FormData): Promise<Exchange> {
  const { auth } = visit.config;
  const uri = childOf(visit.uri, url, "P");
  const terms = visit.termsFor(uri);
  // `addresses` were found for the route of the page that waits for the login.
  const settings = {
    ...terms.settings,
    fetch: { ...terms.settings.fetch, proxy: visit.termsFor(visit.uri).settings.fetch.proxy },
  };
  const body = data && "body" in data ? data.body : undefined;
  const sent = {
    url: data && "query" in data ? `${url}${url.includes("?") ? "&" : "?"}${data.query}` : url,
    hops: uri.hops,
    body,
  };
  const answer = auth.answerFor(url, sent);
  // Servers check that a form comes from their own site.
  const headers =
    body === undefined
      ? {}
      : { "Content-Type": "application/x-www-form-urlencoded", Origin: visit.origin, Referer: url };
  const onHead = (): Terms["settings"]["fetch"] => ({ ...settings.fetch, maxLength: MAX_PAGE_BYTES });

  await sleep(Math.max(0, visit.queue.record.notBefore - Date.now() + 1), undefined, { signal: visit.abandoned }).catch(
    () => undefined,
  );
  const result = await request(visit, {
    uri: sent,
    settings,
    addresses,
    headers: [headers, { Authorization: answer?.header }],
    body,
    onHead,
  });
  afterRequest(visit, settings, result);
  if (!("head" in result)) return { ...terms, uri, result, text: "" };

  const content = Buffer.from((await readPayload(result, MAX_PAGE_BYTES)).content);
  await discard(result.wire);
  const { bytes } = await decodeContent(content, headerList(result.head, "content-encoding"), MAX_PAGE_BYTES);
  visit.stages.cookies.take(url, result.head);
  if (auth.handleChallenge(url, result.head, answer) === "again") return exchange(visit, addresses, url, data);
  return { ...terms, uri, result, text: textOf("html", bytes, charsetOf(result.head)).text };
}

function urlOn({ origin }: Visit, path: string): string {
  return new URL(origin + path).href.replace(/#.*/, "");
}

/** The form's page, through the redirects that stay on its server. */
async function fetchPage(
  visit: Visit,
  addresses: string[],
  url: string,
  earlier: Exchange[] = [],
): Promise<Exchange[]> {
  const page = await exchange(visit, addresses, url);
  const location = "head" in page.result ? redirectTarget(page.result.head) : undefined;
  const next = location === undefined ? undefined : resolveLink(location, url);
  const follows = next && "url" in next && originOf(next.url) === visit.origin && earlier.length < MAX_PAGE_REDIRECTS;
  return follows ? fetchPage(visit, addresses, next.url, [...earlier, page]) : [...earlier, page];
}

function faultOf({ form }: FormLogin, { uri, result, text }: Exchange, sent: boolean): string | undefined {
  if (!("head" in result)) return result.cause;
  return sent ? loginFault(form, uri.url, result.head, text) : `form.page answered ${result.head.status}`;
}

/** No reply is archived, since a server may repeat the password in it. Only a redirect is followed. */
function record(visit: Visit, key: FormLogin, exchanges: Exchange[], last: Exchange, fault: string | undefined): void {
  for (const { uri, result } of exchanges) {
    const outcome =
      "head" in result
        ? { status: result.head.status, mediaType: mediaTypeOf(result.head), timing: result.timing }
        : result;
    const bytes = "head" in result ? result.wire.length : 0;
    visit.stages.outcomes.finished(visit.queue, uri, { ...outcome, notes: ["login", "unwritten"] }, visit.slot, bytes);
  }
  if (fault) return visit.raise(loginAlert(key, last.uri.url, fault));
  visit.clearAlert(key.place);
  const redirects = "head" in last.result ? headerLinks(last.result.head).filter(({ hop }) => hop === "R") : [];
  const links = redirects.filter(({ reference }) => !leaksPassword(reference, key));
  const following = { ...last.settings.scope, maxLinks: 2, nofollow: false };
  followLinks(visit, last.uri.url, outlinksOf(last.uri, [{ links }], following, visit.config.rules));
}

/** Sends a login form, after fetching its page if the credential names one. */
export async function logIn(visit: Visit, addresses: string[], key: FormLogin): Promise<void> {
  const { queue, abandoned: signal } = visit;
  const { form } = key;
  const exchanges = form.page === undefined ? [] : await fetchPage(visit, addresses, urlOn(visit, form.page));
  const page = exchanges.at(-1);
  if (!page || ("head" in page.result && page.result.head.status < 300)) {
    const data = formData(form, key, page && hiddenFields(page.text, form.passwordField));
    exchanges.push(
      await exchange(
        visit,
        addresses,
        urlOn(visit, form.action),
        form.method === "GET" ? { query: data } : { body: data },
      ),
    );
  }
  const last = exchanges.at(-1);
  if (!last) return;

  const logins = (queue.record.logins ??= {});
  const id = loginId(visit.origin, key);
  const attempts = logins[id]?.attempts ?? 0;
  const setback = signal.aborted ? undefined : setbackOf({ ...last.uri, attempts }, last.result, last.settings.retry);
  afterRequest(visit, last.settings, last.result, setback);
  if (signal.aborted) return;
  if (setback?.retryInMs !== undefined) {
    logins[id] = { time: Date.now(), failedUnder: "", attempts: attempts + 1 };
    return;
  }
  const fault = faultOf(key, last, last !== page);
  logins[id] = { time: Date.now(), failedUnder: fault && visit.config.id, unused: true };
  record(visit, key, exchanges, last, fault);
}
