import type { LastCapture } from "../../history/history.ts";
import type { Reply } from "../../http/reply.ts";
import type { ReplyHead } from "../../http/reply-head.ts";
import type { Headers } from "../../http/request-headers.ts";

/** What is known of a URL's earlier captures when it is fetched. */
export interface PriorCapture {
  last?: LastCapture;
  /** Set if the request asks whether it has changed. */
  validators?: Headers;
}

/** Only a whole, successful download can stand for another. */
export function isComparable({ head, cut }: Reply): boolean {
  return (head.status === 200 || head.status === 226) && !cut;
}

export function isNotModified({ status }: ReplyHead, { validators }: PriorCapture): boolean {
  return validators !== undefined && status === 304;
}
