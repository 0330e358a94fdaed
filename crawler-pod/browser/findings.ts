// Whether a render has found anything that the extractors had not, which is what Auto goes by.
import { BEACON_BYTES, isGood } from "../renders/answers.ts";
import type { RenderTask } from "../renders/render-queue.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { isSameSite } from "../uri/partition.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { RenderedLinks } from "../workers/rendered-links.ts";
import type { RenderServices } from "./render-services.ts";
import type { Load } from "./round-requests.ts";

/** Most pages report each visit to someone, and look no different for it. */
function isBeacon({ url, method, answer }: Load, page: string): boolean {
  const { size = 0, mediaType = "", status = 0 } = answer ?? {};
  if (status >= 300) return true;
  if (size > BEACON_BYTES) return false;
  return (
    size === 0 ||
    !isSameSite(hostOf(url), hostOf(page)) ||
    mediaType === "image/gif" ||
    (method === "POST" && size <= 16)
  );
}

/** The first such URL. It is to be asked before the links are queued. */
export function firstFinding(
  { uri: { url: page } }: RenderTask,
  loads: Load[],
  links: RenderedLinks | undefined,
  services: RenderServices,
): string | undefined {
  const { router, seen, renders } = services;
  const isFound = (load: Load): boolean =>
    load.answer?.foundBy === page && isGood(load.answer) && !isBeacon(load, page);
  const isNew = (uri: CrawlUri): boolean =>
    router.owns(hostOf(uri.url)) ? seen.spellingOf(uri.url) === undefined : !router.hasSent(uri);
  const asked = new Set(loads.map(({ url }) => url));
  const found =
    loads.find(isFound) ??
    links?.outlinks.uris.find((uri) => !uri.tentative && !asked.has(uri.url) && isNew(uri)) ??
    links?.routes.find(({ url }) => !/#.*\?/.test(url) && !renders.hasRoute(url));
  return found?.url;
}
