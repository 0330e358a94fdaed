import type { CookieJars } from "../../auth/cookie-jars.ts";
import type { HttpAuth } from "../../auth/http-auth.ts";
import type { Frontier } from "../../frontier/frontier.ts";
import type { Host } from "../../frontier/host/host.ts";
import type { Alerts } from "../../logs/alerts.ts";
import type { Logs } from "../../logs/logs.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { Attempt } from "../values/capture.ts";
import { type AlertChange, applySession, type Contact, type RequestEffects } from "../values/request-effects.ts";

export const PROXY_ALERT = "fetch.proxy";

export interface RequestTargets {
  rules: Rulebook;
  frontier: Frontier;
  cookies: CookieJars;
  auth: HttpAuth;
  alerts: Alerts;
}

export interface AttemptTargets extends RequestTargets {
  logs: Logs;
  outcomes: OutcomeRecorder;
}

export function changeAlert(change: AlertChange, alerts: Alerts): void {
  if (change.kind === "raise") alerts.raise(change.alert);
  else alerts.clear(change.key);
}

function recordContact(contact: Contact, host: Host, { frontier, alerts, rules }: RequestTargets): void {
  const { start, end, reply, politeness } = contact;
  // A parked host is asked seldom anyway, and its maintenance should not leave it with a long delay.
  if (contact.tooFast && !host.parking.parked) host.pace.slowDown(politeness.minDelay);
  const paced = end + Math.min(host.pace.delayMs, politeness.maxCrawlDelay);
  const notBefore = Math.max(contact.notBefore, paced);
  const mayHurry = rules.usesBrowser && host.pace.delayMs === 0;
  host.rest.set({ notBefore, wantedFrom: mayHurry ? Math.min(contact.wantedFrom, notBefore) : undefined });
  frontier.scheduler.turns.noteRest(host, notBefore);
  frontier.paces.noteRequest(host, notBefore - start);
  if (!reply) return;
  frontier.network.noteAnswer(reply, reply.proxy, end);
  if (reply.proxy) alerts.clear(PROXY_ALERT);
  host.addresses.prefer(reply.address);
}

export function recordRequest({ contact, session, alerts }: RequestEffects, host: Host, to: RequestTargets): void {
  recordContact(contact, host, to);
  applySession(session, to);
  for (const change of alerts) changeAlert(change, to.alerts);
}

/** What an attempt at a download or a probe leaves behind, whatever becomes of its URI. */
export function recordAttempt(uri: CrawlUri, attempt: Attempt, host: Host, slot: number, to: AttemptTargets): void {
  const { plugins, request, error, answered } = attempt;
  to.alerts.raiseFaults(uri.url, plugins.faults);
  for (const name of plugins.names) to.outcomes.processed(`plugin.${name}.beforeFetch`);
  if (!request) return;

  recordRequest(request, host, to);
  to.outcomes.requested(request.contact.end, error?.cause);
  if (answered && host.replies.answeredOrigin === undefined) host.replies.noteAnswer(originOf(uri.url));
  if (error) to.logs.localError(uri, error, slot);
}
