import type { CookieJars } from "../../auth/cookie-jars.ts";
import type { HttpAuth } from "../../auth/http-auth.ts";
import type { Host } from "../../frontier/host/host.ts";
import type { Alerts } from "../../logs/alerts.ts";
import type { Logs } from "../../logs/logs.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { RobotsCache } from "../../robots/robots-cache.ts";
import { originOf } from "../../uri/url-parts.ts";
import { endsUri, type FailureCapture, type ReplyCapture, type RetryCapture } from "../values/capture.ts";
import { type AlertChange, applySession, type RequestEffects } from "../values/request-effects.ts";

export interface RequestTargets {
  cookies: CookieJars;
  auth: HttpAuth;
  alerts: Alerts;
}

export interface AttemptTargets extends RequestTargets {
  logs: Logs;
  outcomes: OutcomeRecorder;
  robots: RobotsCache;
}

export function changeAlert(change: AlertChange, alerts: Alerts): void {
  if (change.kind === "raise") alerts.raise(change.alert);
  else alerts.clear(change.key);
}

export function recordRequest({ rest, session, alerts }: RequestEffects, host: Host, to: RequestTargets): void {
  host.rest.set(rest);
  applySession(session, to);
  for (const change of alerts) changeAlert(change, to.alerts);
}

/** What an attempt at a download leaves behind, whether or not it is the last. */
export function recordAttempt(
  capture: ReplyCapture | FailureCapture | RetryCapture,
  host: Host,
  slot: number,
  to: AttemptTargets,
): void {
  const { uri, attempt } = capture;
  if (!attempt) return;
  const { plugins, request, error, server } = attempt;
  to.alerts.raiseFaults(uri.url, plugins.faults);
  for (const name of plugins.names) to.outcomes.processed(`plugin.${name}.beforeFetch`);
  if (!request) return;

  recordRequest(request, host, to);
  if (error) to.logs.localError(uri, error, slot);
  if (server === "up") host.failures.reset();
  // Asking for robots.txt again shows whether the server is alive.
  if (server === "down" && host.failures.countGivenUp()) to.robots.forget(originOf(uri.url));
  if (endsUri(capture) && !uri.robotsFor) host.logins.markUsed();
}
