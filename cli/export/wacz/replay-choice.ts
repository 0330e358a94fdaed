import { isHtml } from "../pack/page-title.ts";
import type { PackedCapture } from "../pack/packed-capture.ts";

function isGood({ status, cut, lacksOriginal }: PackedCapture): boolean {
  return status < 400 && !cut && !lacksOriginal;
}

function secondOf({ time }: PackedCapture): number {
  return Math.floor(time / 1000);
}

/**
 * Those of one URL's captures that the index names, oldest first like `captures`. ReplayWeb.page takes the first capture
 * at or after its page's time, so an image that `trawl patch` has mended would still fail. Therefore an error or a cut
 * body is left out where the same crawl got the URL well afterwards.
 */
export function indexedOf(captures: PackedCapture[]): PackedCapture[] {
  const lastGood = new Map(captures.filter(isGood).map((capture) => [capture.crawl, secondOf(capture)]));
  const isMended = (capture: PackedCapture): boolean =>
    (capture.status >= 400 || capture.cut === true) && secondOf(capture) <= (lastGood.get(capture.crawl) ?? -1);
  return captures.filter((capture) => capture.isOriginal ?? !isMended(capture));
}

/** The capture that the list of pages opens, if the URL is a page: the newest that has status 200 and will replay. */
export function pageOf(captures: PackedCapture[], isSeed: boolean): PackedCapture | undefined {
  const isPage = ({ url, status, mediaType = "", lacksOriginal }: PackedCapture): boolean =>
    status === 200 && !lacksOriginal && (isSeed || (isHtml(mediaType) && !/^\w+:\/\/[^/]+\/robots\.txt$/.test(url)));
  const pages = captures.filter((capture) => capture.requestBody === undefined && isPage(capture));
  return pages.findLast(isGood) ?? pages.at(-1);
}
