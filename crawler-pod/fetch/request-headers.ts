import { TRAWL_VERSION } from "../../crds/resource.ts";
import type { Settings } from "../../crds/settings.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

const ACCEPT = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";

export function userAgentOf({ agent, contactUrl }: Settings["identity"]): string {
  return `Mozilla/5.0 (compatible; ${agent}/${TRAWL_VERSION} +${contactUrl})`;
}

/** Names and values in turn. As in a browser, the address of an https page is not told to a plain http server. */
export function requestHeaders({ url, via, robotsFor }: CrawlUri, identity: Settings["identity"]): string[] {
  const headers = ["User-Agent", userAgentOf(identity), "From", identity.from ?? "", "Accept", ACCEPT];
  if (via && !robotsFor && (url.startsWith("https:") || via.startsWith("http:"))) headers.push("Referer", via);
  return headers;
}
