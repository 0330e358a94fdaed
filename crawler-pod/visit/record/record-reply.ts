import { headerLinks } from "../../extract/header-links.ts";
import type { Host } from "../../frontier/host/host.ts";
import type { Quotas } from "../../frontier/quotas.ts";
import { mediaTypeOf } from "../../http/reply-head.ts";
import type { Alerts } from "../../logs/alerts.ts";
import type { Outcome } from "../../logs/logs.ts";
import { resolveLink } from "../../uri/resolve-link.ts";
import { schemeOf } from "../../uri/url-parts.ts";
import { freeBuffers } from "../../workers/record-buffers.ts";
import type { ReplyCapture } from "../values/capture.ts";
import { isStream } from "../values/endless-replies.ts";
import { isNotModified } from "../values/prior-capture.ts";
import { type EndingTargets, recordEnding, scheduleRevisit } from "./record-ending.ts";
import { recordReplyEvidence } from "./record-evidence.ts";
import { type BrowserTargets, recordForBrowser } from "./record-for-browser.ts";
import { type LinkTargets, recordLinks } from "./record-links.ts";
import { recordRobotsReply } from "./record-robots.ts";
import { type ArchiveTargets, writeRecords } from "./write-records.ts";

export interface ReplyTargets extends ArchiveTargets, EndingTargets, LinkTargets, BrowserTargets {
  quotas: Quotas;
  alerts: Alerts;
}

/** Archives a reply, logs it and queues its links. */
export function recordReply(capture: ReplyCapture, host: Host, slot: number, to: ReplyTargets): void {
  const { uri, reply, processed } = capture;
  const bytes = reply.wire.length;
  const { notes, place } = writeRecords(capture, host, to);
  if (processed.records) freeBuffers(processed.records);
  recordEnding(capture, outcomeOf(capture, notes), bytes, host, slot, to);
  if (to.rules.usesBrowser) recordForBrowser(capture, place, to);
  if (uri.wanted?.unarchived) return;

  to.outcomes.processed(`fetch.${schemeOf(uri.url)}`, bytes);
  for (const [processor, links] of processed.processors) to.outcomes.processed(processor, links);
  if (!uri.robotsFor) to.quotas.charge(host, bytes);
  scheduleRevisit(capture, contentDigestOf(capture), to);

  to.alerts.raiseFaults(uri.url, processed.alerts);
  // First, so that a probe goes ahead of the links that it is about.
  recordReplyEvidence(capture, to);
  if (processed.outlinks) recordLinks(uri.url, processed.outlinks, to);
  recordRobotsReply(capture, to);
}

function outcomeOf(capture: ReplyCapture, archiveNotes: string[]): Outcome {
  const { uri, attempt, reply, processed } = capture;
  const { head, timing, cut, protocol } = reply;
  const cutNotes = cut ? [uri.wanted && isStream(head) ? "streamTrunc" : cut === "stalled" ? "timeTrunc" : cut] : [];
  return {
    status: head.status,
    size: processed.size,
    cutAt: cut === "lenTrunc" ? capture.settings.fetch.maxLength : undefined,
    mediaType: mediaTypeOf(head),
    timing,
    digest: processed.digest,
    notes: [
      ...cutNotes,
      ...attempt.plugins.notes,
      ...processed.notes,
      ...archiveNotes,
      ...(protocol ? [protocol] : []),
      ...(reply.http2Failed ? ["h2Failed"] : []),
    ],
    cause: head.status >= 400 ? `the server answered ${head.status}` : undefined,
    redirect: uri.seed && redirectOf(capture),
  };
}

function redirectOf({ uri, reply }: ReplyCapture): string | undefined {
  const target = headerLinks(reply.head).find(({ hop }) => hop === "R");
  return target && resolveLink(target.reference, uri.url).url;
}

/** What tells whether the page has changed. A server's trouble says nothing of that. */
function contentDigestOf({ reply: { head, cut }, processed, prior }: ReplyCapture): string | undefined {
  if (isNotModified(head, prior)) return prior.last?.original.digest;
  return cut !== undefined || head.status >= 500 || head.status === 429 ? undefined : processed.digest;
}
