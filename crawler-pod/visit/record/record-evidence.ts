// What the end of a URI shows of the guesses and the traps of its host.
import { trapWarning } from "../../../crds/trap-reports.ts";
import { redirectUrl } from "../../extract/header-links.ts";
import type { Frontier } from "../../frontier/frontier.ts";
import type { Finding } from "../../handoff/delivery.ts";
import type { Logs, Outcome } from "../../logs/logs.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import type { TrapSigns } from "../../traps/check-page.ts";
import { type FailingGuesses, laterGuesses } from "../../traps/failing-guesses.ts";
import type { HostTraps } from "../../traps/host-traps.ts";
import { patternFor } from "../../traps/trap-rule.ts";
import { type CrawlUri, expectsNoPage, isPlainGet, isProvisional, untried } from "../../uri/crawl-uri.ts";
import { namesFile } from "../../uri/file-types.ts";
import { Status } from "../../uri/status-codes.ts";
import { hostOf, pathOf } from "../../uri/url-parts.ts";
import type { ReplyCapture } from "../values/capture.ts";

export interface EvidenceTargets {
  rules: Rulebook;
  frontier: Frontier;
  guesses: FailingGuesses;
  traps: HostTraps;
  outcomes: OutcomeRecorder;
  logs: Logs;
  deliver: (finding: Finding) => void;
}

/** For URIs that no document has named, and so no worker has scoped. */
function queueFirstInScope(uris: CrawlUri[], { rules, deliver }: EvidenceTargets): void {
  const uri = uris.find((one) => rules.timeGuard.batch(() => rules.inScope(one)).accept);
  if (uri) deliver({ kind: "uri", uri: { ...uri, scoped: rules.revisedAt } });
}

/** Some servers send every wrong path to their front page. Any other redirect says nothing yet. */
function isRight({ uri, reply: { head }, processed }: ReplyCapture): boolean | undefined {
  const target = redirectUrl(head, uri.url);
  if (target === undefined) return head.status < 400 && !processed.unexpectedHtml;
  return expectsNoPage(uri) && !namesFile(pathOf(target)) ? false : undefined;
}

function settleProvision({ uri, processed }: ReplyCapture, { frontier }: EvidenceTargets): void {
  const { seen } = frontier;
  if (!processed.unexpectedHtml) return isProvisional(uri) ? seen.setProvision(uri, undefined) : undefined;
  if (!isProvisional(uri) || uri.revisit || seen.provisionOf(uri)) return seen.setProvision(uri, "unread");
  // A link to it as a page has come while it was being fetched as a file.
  frontier.admit({ ...untried(uri), expects: undefined }, true);
}

export function recordTrapSigns(uri: CrawlUri, signs: TrapSigns | undefined, to: EvidenceTargets): void {
  for (const probe of signs ? to.traps.note(uri, signs) : []) queueFirstInScope([probe], to);
}

export function recordReplyEvidence(capture: ReplyCapture, to: EvidenceTargets): void {
  const { uri, processed } = capture;
  const { tentative } = uri;
  if (isPlainGet(uri)) settleProvision(capture, to);
  recordTrapSigns(uri, processed.outlinks?.trapSigns, to);
  if (tentative?.kind !== "guess") return;
  const right = isRight(capture);
  if (right !== undefined) to.guesses.note(uri, tentative, right);
  if (right === false) queueFirstInScope(laterGuesses(uri), to);
}

/** For a URI that has ended with no reply. One that was passed over is queued again if a sure link leads to it. */
export function recordPassingOver(uri: CrawlUri, { status, trap: kind }: Outcome, to: EvidenceTargets): void {
  const { url } = uri;
  if (status !== Status.InTrap && status !== Status.GuessesFail) return;
  to.frontier.seen.setProvision(uri, "passedOver");
  queueFirstInScope(laterGuesses(uri), to);
  if (!kind) return;
  const rule = { decision: "Reject", uriMatches: patternFor(uri, kind) } as const;
  const trap = { kind, host: hostOf(url), cut: 1, example: url, rule };
  to.outcomes.trapCut(trap);
  if (to.traps.noteCut(url, `${kind} ${kind === "similarPages" ? rule.uriMatches : ""}`))
    to.logs.note("alerts", trapWarning(trap));
}
