// A page may only set a cookie, as for a consent, and then send the browser on to what it stands in front of.
import { fingerprint, followScript } from "../auth/redirect-trail.ts";
import type { RenderTask } from "../renders/render-queue.ts";
import { addHop, type CrawlUri, untried } from "../uri/crawl-uri.ts";
import { withoutFragment } from "../uri/routes.ts";
import type { RenderServices } from "./render-services.ts";

/** The page as it is to be fetched again, if it has reloaded itself with other cookies than it was fetched with. */
export function reloadOf(
  { uri }: RenderTask,
  redirect: string | undefined,
  { answers, record }: RenderServices,
): CrawlUri | undefined {
  if (redirect === undefined || withoutFragment(redirect) !== uri.url || uri.refetches) return undefined;
  const cookies = record.cookies.header(uri.url);
  if (cookies === undefined || fingerprint(cookies) === answers.get(uri.url)?.cookies) return undefined;
  return { ...untried(uri), hops: addHop(uri.hops, "R"), via: uri.url, revisit: undefined, refetches: 1 };
}

/** With a trail, a URI that had redirected to this page is fetched again, as after any cookie check. */
export function addTrail(page: string, links: CrawlUri[], cookies: string[]): void {
  for (const uri of links) if (uri.hops.endsWith("R")) uri.trail = followScript(page, cookies);
}
