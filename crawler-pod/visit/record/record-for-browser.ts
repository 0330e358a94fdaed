import type { RecordPlace } from "../../archive/archive-writer.ts";
import { cookiesSentIn, fingerprint } from "../../auth/redirect-trail.ts";
import { mediaTypeOf } from "../../http/reply-head.ts";
import type { Answers } from "../../renders/answers.ts";
import type { Renders } from "../../renders/renders.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { type CrawlUri, isNavigation, isPlainGet } from "../../uri/crawl-uri.ts";
import type { ReplyCapture } from "../values/capture.ts";
import { isNotModified } from "../values/prior-capture.ts";

export interface BrowserTargets {
  rules: Rulebook;
  answers: Answers;
  renders: Renders;
  outcomes: OutcomeRecorder;
}

function isLinked(hops: string): boolean {
  const withoutRedirects = hops.replace(/R+$/, "");
  return withoutRedirects === "" || isNavigation(withoutRedirects);
}

/** Some servers answer any URL with their application, and each render of that would ask for new ones. */
function mayMultiply({ url, hops, request }: CrawlUri): boolean {
  const isFrame = request?.headers.Accept?.startsWith("text/html");
  return request !== undefined && (/ER*ER*$/.test(hops) || (!isFrame && url.includes("?")));
}

/** A page that was first met in a frame or by a script is not fetched again when a link leads to it. */
function isPageOfCrawl({ uri, processed }: ReplyCapture, rules: Rulebook): boolean {
  if (!isPlainGet(uri) || uri.lineage?.probe || uri.wanted?.unarchived) return false;
  if (isLinked(uri.hops)) return true;
  if (mayMultiply(uri)) return false;
  const asLink = { ...uri, hops: `${uri.hops.slice(0, -1)}L` };
  return processed.pageKind?.whole === true && rules.timeGuard.batch(() => rules.inScope(asLink)).accept;
}

/** Keeps where a browser finds a reply, and has it rendered if it is a page that is to be. */
export function recordForBrowser(capture: ReplyCapture, place: RecordPlace | undefined, to: BrowserTargets): void {
  const { uri, reply, processed, settings, copy } = capture;
  const status = isNotModified(reply.head, capture.prior) ? 200 : reply.head.status;
  const cookies = cookiesSentIn(reply);
  to.answers.noteReply(
    uri,
    {
      status,
      mediaType: mediaTypeOf(reply.head).toLowerCase(),
      size: processed.size,
      time: reply.timing.start,
      origin: uri.request?.headers.Origin,
      cookies: cookies && fingerprint(cookies),
      authorized: /\r\nauthorization:/i.test(reply.request ?? "") || undefined,
    },
    place,
    copy,
  );
  const { render } = settings.browser;
  if (render === "Never") return;
  if (status === 404 && isNavigation(uri.hops)) to.renders.addHistoryRoute(uri);
  // Some hosts serve an application as their page for 404. Any other error page may be a challenge, and is not run.
  const isShown = status === 200 || status === 203 || (status === 404 && uri.seed === true);
  if (!processed.pageKind || !isShown || !isPageOfCrawl(capture, to.rules)) return;
  to.outcomes.processed("browser.page");
  to.renders.addPage(uri, processed.pageKind, render);
}
