import { type Credentials, loginAlert } from "../../auth/credentials.ts";
import { LOGIN_REFUSED } from "../../fetch/ftp-fetcher.ts";
import { discard } from "../../fetch/recording.ts";
import { type TransientFailure, transientFailureOf } from "../../frontier/retry.ts";
import { Status } from "../../uri/status-codes.ts";
import type { WorkerPool } from "../../workers/worker-pool.ts";
import type { Attempt, Capture } from "../values/capture.ts";
import type { FetchedDownload, SkippedDownload } from "../values/fetched.ts";
import { type AlertChange, proxyAlerts, restAfter } from "../values/request-effects.ts";
import { replyTask, type ReplyTaskServices } from "./reply-task.ts";

export interface DownloadProcessors extends ReplyTaskServices {
  workers: Pick<WorkerPool, "process">;
}

/** Decides whether a download ends its URI, and has a worker pack and read the reply that does. */
export async function processDownload(fetched: FetchedDownload, services: DownloadProcessors): Promise<Capture> {
  const { step, result, afterHead } = fetched;
  const { uri, lane, prior } = step;
  const repeat = fetched.interrupted || fetched.session.verdict?.kind === "challenged";
  const failure = repeat ? undefined : transientFailureOf(uri, result, afterHead.settings.retry);
  const attempt = attemptOf(fetched, failure, services.credentials);
  try {
    if (repeat) return { kind: "repeat", uri, lane, attempt };
    if (failure?.retryInMs !== undefined) return { kind: "retry", uri, lane, attempt };
    if (result.kind === "failure") return { kind: "failure", uri, lane, attempt, outcome: result };
    const processed = await services.workers.process(replyTask(result, afterHead, prior, services));
    const { subject, settings } = afterHead;
    return { kind: "reply", uri, lane, attempt, subject, settings, reply: result, processed, prior };
  } finally {
    // Not awaited: the worker's links must be recorded in this turn.
    if (result.kind === "reply") void discard(result.wire).catch(() => undefined);
  }
}

export function processSkipped({ step: { uri, lane }, plugins }: SkippedDownload): Capture {
  const outcome = { status: Status.Blocked, cause: "a plugin skips it", notes: plugins.notes };
  return { kind: "failure", uri, lane, attempt: { plugins }, outcome };
}

function attemptOf(fetched: FetchedDownload, failure: TransientFailure | undefined, credentials: Credentials): Attempt {
  const { step, plugins, result, session, interrupted } = fetched;
  const { settings } = fetched.afterHead;
  const rest = restAfter(step.uri.url, result, settings, step.robots, failure);
  const alerts = [...proxyAlerts(result, settings), ...(interrupted ? [] : loginAlerts(fetched, credentials))];
  const request = { rest, session, alerts };
  if (!failure) return { plugins, request, server: interrupted ? undefined : "up" };

  const status = result.kind === "reply" ? result.head.status : result.status;
  const error = { status, timing: result.timing, cause: failure.cause };
  const down = failure.serverDown && failure.retryInMs === undefined && !step.uri.robotsFor;
  return { plugins, request, error, server: down ? "down" : undefined };
}

function loginAlerts({ step, result, session: { verdict } }: FetchedDownload, credentials: Credentials): AlertChange[] {
  const { url } = step.uri;
  if (verdict?.kind === "accepted") return [{ kind: "clear", key: verdict.login.place }];
  if (verdict?.kind === "refused")
    return [{ kind: "raise", alert: loginAlert(verdict.login, url, "the server answered 401") }];

  const [ftpLogin] = url.startsWith("ftp:") ? credentials.loginsFor(url) : [];
  if (!ftpLogin) return [];
  if (result.kind === "reply") return [{ kind: "clear", key: ftpLogin.place }];
  return result.status === LOGIN_REFUSED ? [{ kind: "raise", alert: loginAlert(ftpLogin, url, result.cause) }] : [];
}
