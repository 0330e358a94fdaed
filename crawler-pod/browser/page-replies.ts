// What a page is given for its requests.
import type { PageReply, PageRequest } from "../../crds/rendering.ts";
import { headerList, headerValues, type ReplyHead } from "../http/reply-head.ts";
import { replayedHeaders, replayedStatus } from "../http/replayed-head.ts";
import type { Answer } from "../renders/answers.ts";

const MAX_HEADERS_LENGTH = 24_000;

/** A page can run or show these from any site, so that it may read them too gives little away. */
const EMBEDDABLE = /^(font|image|audio|video)\/|font|css$|script$|wasm$|mpegurl$|dash\+xml$/;

export function isPreflight({ method, headers }: PageRequest): boolean {
  return method === "OPTIONS" && headers["access-control-request-method"] !== undefined;
}

function allowing(origin: string): PageReply["headers"] {
  return [
    ["access-control-allow-origin", [origin]],
    ["access-control-allow-credentials", ["true"]],
  ];
}

/** It is not sent. Whether the page may read the reply is decided when that has come. */
export function preflightReply({ headers }: PageRequest): PageReply {
  return {
    status: 204,
    headers: [
      ...allowing(headers.origin ?? "*"),
      ["access-control-allow-methods", [headers["access-control-request-method"] ?? ""]],
      ["access-control-allow-headers", [headers["access-control-request-headers"] ?? ""]],
    ],
  };
}

/**
 * A reply may have been archived for another origin, or for none. But a page must not read, and then send on, what
 * the job's logins have fetched from another site.
 */
export function mayRead(origin: string, head: ReplyHead, { cookies, authorized, mediaType = "" }: Answer): boolean {
  const personal = cookies ?? authorized;
  const [allowed] = headerValues(head, "access-control-allow-origin");
  if (allowed === origin || EMBEDDABLE.test(mediaType)) return true;
  const isRedirect = head.status >= 300 && head.status < 400;
  return (
    isRedirect ||
    allowed === "*" ||
    (!personal && (allowed !== undefined || headerList(head, "vary").includes("origin")))
  );
}

/** `cookies` take the place of those in the head, which may be old or secret. */
export function replyFor(
  { headers: { origin } }: PageRequest,
  head: ReplyHead,
  answer: Answer,
  cookies: string[],
): PageReply {
  const own = replayedHeaders(head);
  own.delete("set-cookie");
  if (cookies.length > 0) own.set("set-cookie", cookies);
  let room = MAX_HEADERS_LENGTH;
  const fitting = [...own].filter(([name, values]) => {
    const length = name.length + values.join().length;
    if (length > room) return false;
    room -= length;
    return true;
  });
  const access = origin !== undefined && mayRead(origin, head, answer) ? allowing(origin) : [];
  return { status: replayedStatus(head), headers: [...fitting, ...access] };
}
