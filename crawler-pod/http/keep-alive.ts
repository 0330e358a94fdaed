import { headerList, headerValues, type ReplyHead } from "./reply-head.ts";

export const KEEP_ALIVE_MS = 30_000;
/** A connection is given up this long before its server says that it will close it. */
const MARGIN_MS = 2000;

const WELL_FORMED = /^HTTP\/1\.([01]) \d{3}[^\r\n]*\r\n(?:[\w!#$%&'*+.^`|~-]+:[\t -~\x80-\xff]*\r\n)*\r\n$/;

/** A server that is unclear about where a reply ends may leave bytes behind, which would be taken for the next. */
function endIsCertain(head: ReplyHead): boolean {
  const lengths = headerValues(head, "content-length");
  const codings = headerValues(head, "transfer-encoding");
  if (head.status === 204 || head.status === 304) return codings.length === 0 && lengths.every((one) => one === "0");
  return head.status !== 101 && lengths.length + codings.length === 1;
}

/** How long a connection may wait for another request after a whole reply with this head. 0 is not at all. */
export function keepAliveMs(text: string, head: ReplyHead): number {
  const minorVersion = WELL_FORMED.exec(text)?.[1];
  const wishes = headerList(head, "connection");
  const persists = minorVersion === "1" || (minorVersion === "0" && wishes.includes("keep-alive"));
  if (!persists || wishes.includes("close") || !endIsCertain(head)) return 0;
  const seconds = /timeout=(\d+)/i.exec(headerValues(head, "keep-alive").join())?.[1];
  return Math.max(0, Math.min(KEEP_ALIVE_MS, Number(seconds ?? Infinity) * 1000 - MARGIN_MS));
}
