import type { Settings } from "../../crds/settings.ts";
import { fetchFtp } from "../fetch/ftp-fetcher.ts";
import { nextRequestTime, retryAfterMs } from "../frontier/politeness.ts";
import type { Setback } from "../frontier/retry.ts";
import type { FetchFailure, Reply, Request } from "../http/reply.ts";
import { headerValues } from "../http/reply-head.ts";
import { type Headers, requestHeaders } from "../http/request-headers.ts";
import { ownCrawlDelay, type Permission } from "../robots/robots-policy.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import type { Visit } from "./visit.ts";

const PROXY_ALERT = "fetch.proxy";

export interface Asking extends Pick<Request, "addresses" | "onHead"> {
  uri: CrawlUri;
  settings: Settings;
  headers: Headers[];
  body?: string;
}

/** One request to the visit's host, by the protocol and the route that its settings call for. It stages nothing. */
export async function request({ config, stages, abandoned }: Visit, asking: Asking): Promise<Reply | FetchFailure> {
  const { uri, settings, addresses, onHead, body } = asking;
  const { fetch, identity } = settings;
  const common = { url: uri.url, addresses, limits: fetch, onHead };
  if (uri.url.startsWith("ftp:")) {
    const [account = { username: "anonymous", password: identity.from ?? "" }] = config.credentials.loginsFor(uri.url);
    return fetchFtp({ ...common, account }, stages.spoolFolder, abandoned);
  }
  const start = Date.now();
  const proxy = fetch.proxy.url ? await config.proxies.find(fetch.proxy) : undefined;
  if (proxy && "cause" in proxy)
    return { status: Status.ConnectFailed, cause: proxy.cause, alert: true, timing: { start, end: Date.now() } };
  const cookie = { Cookie: fetch.cookies ? stages.cookies.header(uri.url) : undefined };
  const headers = requestHeaders(uri, settings, cookie, ...asking.headers);
  return stages.fetcher.fetch({ ...common, headers, body, proxy, tls: config.tls.of(fetch.tls) }, abandoned);
}

/** Stages what any request leaves behind: word of a proxy that fails, and when the host may be asked again. */
export function afterRequest(
  visit: Visit,
  settings: Settings,
  result: Reply | FetchFailure,
  setback?: Setback,
  permission?: Permission,
): void {
  const { queue, stages, origin, uri } = visit;
  const reply = "head" in result ? result : undefined;
  if ("alert" in result) visit.raise({ key: PROXY_ALERT, message: `${PROXY_ALERT}: ${result.cause}` });
  else if (reply && settings.fetch.proxy.url) visit.clearAlert(PROXY_ALERT);

  const crawlDelay = permission
    ? permission.crawlDelayMs
    : uri.url.startsWith("ftp:")
      ? 0
      : ownCrawlDelay(settings, stages.robots.get(origin).rules);
  const [retryAfter] = setback && reply ? headerValues(reply.head, "retry-after") : [];
  const asked = Math.max(crawlDelay ?? 0, retryAfterMs(retryAfter, result.timing.end));
  const polite = nextRequestTime(settings.politeness, result.timing, asked, reply?.wire.length);
  queue.record.notBefore = Math.max(polite, result.timing.end + (setback?.retryInMs ?? 0));
  queue.record.backOff = setback?.cause;
  queue.save();
}
