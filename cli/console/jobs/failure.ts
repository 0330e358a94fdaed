import { InputError, messageOf } from "../../../crds/values/input-error.ts";
import { ApiError, hasStatus } from "../../../kube/api-client.ts";

const NOT_WRITABLE = /\b(EACCES|EPERM|EROFS)\b/;

/** An error as the browser is told of it. */
export interface Failure {
  message: string;
  /** An InputError's. */
  reason?: string;
}

export function failureOf(error: unknown): Failure {
  const message = messageOf(error);
  if (hasStatus(error, 403) && message.includes("is forbidden"))
    return {
      message:
        "Your account lacks the right to do that. To change a job takes the role trawl-editor, " +
        `which the cluster's administrator can give you.\n${message}`,
    };
  if (NOT_WRITABLE.test(message) && !(error instanceof ApiError))
    return { message: `Your account on this machine lacks the right to do that in this folder.\n${message}` };
  return { message, reason: error instanceof InputError ? error.reason : undefined };
}

export function statusOf(error: unknown): number {
  if (error instanceof InputError) return { NotFound: 404, Conflict: 409 }[error.reason] ?? 400;
  return error instanceof ApiError ? error.status || 502 : 500;
}
