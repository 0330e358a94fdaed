import type { RecordPlace } from "../../archive/archive-writer.ts";
import { cookiesSentIn, fingerprint } from "../../auth/redirect-trail.ts";
import { mediaTypeOf } from "../../http/reply-head.ts";
import type { Answers } from "../../renders/answers.ts";
import type { Renders } from "../../renders/renders.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { isNavigation, isPost } from "../../uri/crawl-uri.ts";
import type { ReplyCapture } from "../values/capture.ts";
import { isNotModified } from "../values/prior-capture.ts";
import { isHtml } from "../values/reply-signature.ts";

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

/** A page that was first met in a frame or by a script is not fetched again when a link leads to it. */
function isPageOfCrawl({ uri, processed }: ReplyCapture, rules: Rulebook): boolean {
  if (isPost(uri) || uri.lineage?.probe || uri.wanted?.unarchived) return false;
  if (isLinked(uri.hops)) return true;
  const asLink = { ...uri, hops: `${uri.hops.slice(0, -1)}L` };
  return processed.pageKind?.whole === true && rules.timeGuard.batch(() => rules.inScope(asLink)).accept;
}

/** Keeps where a browser finds a reply, and has it rendered if it is a page that is to be. */
export function recordForBrowser(capture: ReplyCapture, place: RecordPlace | undefined, to: BrowserTargets): void {
  const { uri, reply, processed, settings, copy } = capture;
  const status = isNotModified(reply.head, capture.prior) ? 200 : reply.head.status;
  const cookies = cookiesSentIn(reply);
  // A guess is asked for without the headers that its script would send.
  const misasked = uri.hops.endsWith("X") && !uri.request && (status >= 400 || isHtml(reply));
  to.answers.noteReply(
    uri,
    {
      status,
      mediaType: mediaTypeOf(reply.head).toLowerCase(),
      size: processed.size,
      time: reply.timing.start,
      misasked: misasked || undefined,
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
