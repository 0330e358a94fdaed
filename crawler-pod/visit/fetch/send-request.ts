import type { Settings } from "../../../crds/settings.ts";
import type { CookieJars } from "../../auth/cookie-jars.ts";
import type { Credentials } from "../../auth/credentials.ts";
import type { HttpFetcher } from "../../fetch/http-fetcher.ts";
import type { Proxies } from "../../fetch/proxies.ts";
import type { TlsPolicies } from "../../fetch/tls-policy.ts";
import type { FetchResult, Request } from "../../http/reply.ts";
import { type Headers, requestHeaders } from "../../http/request-headers.ts";
import type { Spool } from "../../storage/spool.ts";
import { bodyOf, type CrawlUri, isPost } from "../../uri/crawl-uri.ts";
import { Status } from "../../uri/status-codes.ts";

export interface Transport {
  fetcher: Pick<HttpFetcher, "fetch">;
  spool: Spool;
  proxies: Proxies;
  tls: TlsPolicies;
  credentials: Credentials;
  /** This shard's part of politeness.perAddress. */
  shareOf: (perAddress: number) => number;
}

export interface OutgoingRequest extends Pick<Request, "addresses" | "onHead"> {
  uri: CrawlUri;
  settings: Settings;
  cookies: Pick<CookieJars, "header">;
  /** Laid over those of the settings, in this order. */
  headers: Headers[];
  body?: string;
  formats?: Request["formats"];
}

function cookieHeader({ url, request }: CrawlUri, cookies: OutgoingRequest["cookies"]): string | undefined {
  return request?.anonymous ? request.cookies : cookies.header(url, request?.cookies);
}

/** One request, by the protocol and the route that its settings call for. */
export async function sendRequest(
  request: OutgoingRequest,
  abandoned: AbortSignal,
  { fetcher, spool, proxies, tls, credentials, shareOf }: Transport,
): Promise<FetchResult> {
  const { uri, settings, cookies, addresses, onHead, formats = () => settings.output.formats } = request;
  const { fetch, identity } = settings;
  const common = { url: uri.url, addresses, limits: fetch, onHead, formats };
  if (uri.url.startsWith("ftp:")) {
    const [account = { username: "anonymous", password: identity.from ?? "" }] = credentials.loginsFor(uri.url);
    // Most crawls have no use for its libraries.
    const { fetchFtp } = await import("../../fetch/ftp-fetcher.ts");
    return fetchFtp({ ...common, account }, spool, abandoned);
  }
  const start = Date.now();
  const search = fetch.proxy.url ? await proxies.find(fetch.proxy) : undefined;
  if (search?.kind === "failure") {
    const timing = { start, end: Date.now() };
    return { kind: "failure", status: Status.ConnectFailed, cause: search.cause, ofProxy: true, timing };
  }
  const cookie = { Cookie: fetch.cookies ? cookieHeader(uri, cookies) : undefined };
  const headers = requestHeaders(uri, settings, cookie, uri.request?.headers ?? {}, ...request.headers);
  const body = request.body ?? bodyOf(uri);
  const idlePerAddress = addresses.length > 0 ? shareOf(settings.politeness.perAddress) : Infinity;
  const http2 = fetch.http2 && uri.url.startsWith("https:");
  const route = { proxy: search?.proxy, tls: tls.of(fetch.tls), http2, idlePerAddress };
  return fetcher.fetch({ ...common, headers, body, once: isPost(uri), ...route }, abandoned);
}
