import { type Credentials, loginAlert } from "../../auth/credentials.ts";
import { noRoomAlert } from "../../fetch/no-room.ts";
import { discard } from "../../fetch/recording.ts";
import { copyOf } from "../../renders/recent-replies.ts";
import { LOGIN_REFUSED, Status } from "../../uri/status-codes.ts";
import type { WorkerPool } from "../../workers/worker-pool.ts";
import type { Attempt, Capture } from "../values/capture.ts";
import type { FetchedDownload, SkippedDownload } from "../values/fetched.ts";
import { isNotModified } from "../values/prior-capture.ts";
import { type AlertChange, contactOf } from "../values/request-effects.ts";
import { isFromHost, judgeDownload } from "./judge-download.ts";
import { replyTask, type ReplyTaskServices } from "./reply-task.ts";

export interface DownloadProcessors extends ReplyTaskServices {
  workers: Pick<WorkerPool, "process">;
}

/** Has a worker pack and read a reply, if it ends its URI. */
export async function processDownload(fetched: FetchedDownload, services: DownloadProcessors): Promise<Capture> {
  const { step, result, afterHead } = fetched;
  const { uri, lane, prior } = step;
  const { credentials } = services;
  try {
    if (fetched.interrupted || fetched.session.verdict?.kind === "challenged")
      return { kind: "repeat", uri, lane, attempt: attemptOf(fetched, undefined, credentials) };
    const judgement = await judgeDownload(fetched);
    if (judgement.kind === "cutShort")
      return { kind: "cutShort", uri, lane, attempt: attemptOf(fetched, "the body was cut short", credentials) };
    const attempt = attemptOf(fetched, judgement.failure?.cause, credentials);
    if (judgement.kind === "failed") return { ...judgement, uri, lane, attempt };
    if (result.kind === "failure") {
      const alert = noRoomAlert(uri.url, result);
      if (alert) attempt.request?.alerts.push({ kind: "raise", alert });
      return { kind: "failure", uri, lane, attempt, outcome: result };
    }
    const copy =
      services.rules.usesBrowser && !isNotModified(result.head, prior) ? await copyOf(uri, result) : undefined;
    const processed = await services.workers.process(replyTask(result, afterHead, prior, services));
    const { subject, settings } = afterHead;
    return { kind: "reply", uri, lane, attempt, subject, settings, reply: result, processed, prior, copy };
  } finally {
    // Not awaited: the worker's links must be recorded in this turn.
    if (result.kind === "reply") void discard(result.wire).catch(() => undefined);
  }
}

export function processSkipped({ step: { uri, lane }, plugins }: SkippedDownload): Capture {
  const outcome = { status: Status.Blocked, cause: "a plugin skips it", notes: plugins.notes };
  return { kind: "failure", uri, lane, attempt: { plugins }, outcome };
}

/** `cause` is set for an attempt that has failed in a way that may pass. */
export function attemptOf(fetched: FetchedDownload, cause: string | undefined, credentials: Credentials): Attempt {
  const { step, plugins, result, session, interrupted } = fetched;
  const contact = contactOf(step.uri.url, result, fetched.afterHead.settings, step.robots);
  const request = { contact, session, alerts: interrupted ? [] : loginAlerts(fetched, credentials) };
  const status = result.kind === "reply" ? result.head.status : result.status;
  const error = cause === undefined ? undefined : { status, timing: result.timing, cause };
  return { plugins, request, error, answered: isFromHost(fetched) };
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
