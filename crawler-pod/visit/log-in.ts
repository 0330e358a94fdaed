import { setTimeout as sleep } from "node:timers/promises";
import { loginAlert } from "../auth/http-auth.ts";
import { betrays, formData, hiddenFields, loginFault } from "../auth/login-form.ts";
import { readPayload } from "../archive/read-payload.ts";
import { decodeContent } from "../extract/content-coding.ts";
import { textOf } from "../extract/document-links.ts";
import { headerLinks } from "../extract/header-links.ts";
import { outlinksOf } from "../extract/outlinks.ts";
import { discard } from "../fetch/recording.ts";
import type { FetchFailure, Reply } from "../fetch/reply.ts";
import { charsetOf, headerList, mediaTypeOf } from "../fetch/reply-head.ts";
import { setbackOf } from "../frontier/retry.ts";
import { childOf, type CrawlUri } from "../uri/crawl-uri.ts";
import { followLinks } from "./file-reply.ts";
import { type FormKey, loginId } from "./next-step.ts";
import { afterRequest, request } from "./request.ts";
import type { Terms, Visit } from "./visit.ts";

/** A login's pages are read on the main thread. */
const MAX_PAGE_BYTES = 1 << 20;

interface Exchange extends Terms {
  /** Without the form's data. */
  uri: CrawlUri;
  result: Reply | FetchFailure;
  text: string;
}

/** Its cookies are staged at once, since the next request needs them, and a repeat does no harm. */
async function exchange(
  visit: Visit,
  addresses: string[],
  path: string,
  data?: { query: string } | { body: string },
): Promise<Exchange> {
  const url = new URL(visit.origin + path).href.replace(/#.*/, "");
  const uri = childOf(visit.uri, url, "P");
  const terms = visit.termsFor(uri);
  const { settings } = terms;
  const body = data && "body" in data ? data.body : undefined;
  const sent = {
    url: data && "query" in data ? `${url}${url.includes("?") ? "&" : "?"}${data.query}` : url,
    hops: uri.hops,
  };
  // Servers check that a form comes from their own site.
  const headers =
    body === undefined
      ? {}
      : { "Content-Type": "application/x-www-form-urlencoded", Origin: visit.origin, Referer: url };
  const onHead = (): Terms["settings"]["fetch"] => ({ ...settings.fetch, maxLength: MAX_PAGE_BYTES });
  const result = await request(visit, { uri: sent, settings, addresses, headers: [headers], body, onHead });
  if (!("head" in result)) return { ...terms, uri, result, text: "" };

  const { content } = await readPayload(result, MAX_PAGE_BYTES);
  await discard(result.wire);
  const { bytes } = await decodeContent(content, headerList(result.head, "content-encoding"), MAX_PAGE_BYTES);
  visit.stages.cookies.take(url, result.head);
  return { ...terms, uri, result, text: textOf("html", bytes, charsetOf(result.head)).text };
}

function faultOf({ form }: FormKey, { uri, result, text }: Exchange, sent: boolean): string | undefined {
  if (!("head" in result)) return result.cause;
  return sent ? loginFault(form, uri.url, result.head, text) : `form.page answered ${result.head.status}`;
}

/** Neither reply is archived, since a server may repeat the password in it. Only a redirect is followed. */
function record(visit: Visit, key: FormKey, exchanges: Exchange[], last: Exchange, fault: string | undefined): void {
  const { logs, tally } = visit.stages;
  for (const { uri, result } of exchanges) {
    const outcome =
      "head" in result
        ? { status: result.head.status, mediaType: mediaTypeOf(result.head), timing: result.timing }
        : result;
    logs.finished(uri, { ...outcome, notes: ["login", "unwritten"] }, visit.slot);
    tally.finish(outcome.status, "head" in result ? result.wire.length : 0);
  }
  if (fault) return visit.raise(loginAlert(key, last.uri.url, fault));
  visit.clearAlert(key.place);
  const redirects = "head" in last.result ? headerLinks(last.result.head).filter(({ hop }) => hop === "R") : [];
  const links = redirects.filter(({ reference }) => !betrays(reference, key));
  const following = { ...last.settings.scope, maxLinks: 2, nofollow: false };
  followLinks(visit, last.uri.url, outlinksOf(last.uri, [{ links }], following, visit.config.rules));
}

/** Sends a login form, after fetching its page if the credential names one. */
export async function logIn(visit: Visit, addresses: string[], key: FormKey): Promise<void> {
  const { queue, abandoned: signal } = visit;
  const { form } = key;
  const page = form.page === undefined ? undefined : await exchange(visit, addresses, form.page);
  let last = page;
  if (!page || ("head" in page.result && page.result.head.status < 400)) {
    if (page) afterRequest(visit, page.settings, page.result);
    await sleep(Math.max(0, queue.record.notBefore - Date.now() + 1), undefined, { signal }).catch(() => undefined);
    const data = formData(form, key, page && hiddenFields(page.text, form.passwordField));
    last = await exchange(visit, addresses, form.action, form.method === "GET" ? { query: data } : { body: data });
  }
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
  record(visit, key, page && page !== last ? [page, last] : [last], last, fault);
}
