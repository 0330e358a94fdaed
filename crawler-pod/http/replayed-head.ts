import { HEADER_NAME } from "../../crds/values/header-names.ts";
import { headerList, type ReplyHead } from "./reply-head.ts";

const LEFT_OUT = new Set([
  // They were about the crawl's connection, or the body as it was sent.
  ..."connection keep-alive proxy-connection te trailer transfer-encoding upgrade".split(" "),
  ..."content-length content-encoding accept-ranges content-md5 content-digest repr-digest digest".split(" "),
  // They would have the browser connect in another way, report to the site, or ask for a password.
  ..."alt-svc strict-transport-security public-key-pins expect-ct nel report-to reporting-endpoints".split(" "),
  ..."www-authenticate proxy-authenticate use-as-dictionary".split(" "),
  // The replay has its own.
  ..."date age expires cache-control pragma memento-datetime".split(" "),
  ..."access-control-allow-origin access-control-allow-credentials".split(" "),
]);
/** Chromium shows nothing of a reply that has two different ones. */
const SINGLE = ["location", "content-disposition"];

/** A browser takes a 1xx for the start of a reply, and a 407 for the proxy's own question. */
export function replayedStatus({ status }: ReplyHead): number {
  return status < 200 || status === 407 ? 502 : status;
}

/** What can be sent on of a head, however sloppy or hostile it is. */
export function replayedHeaders(head: ReplyHead): Map<string, string[]> {
  const hopByHop = headerList(head, "connection").filter((name) => name !== "content-type");
  const headers = new Map<string, string[]>();
  for (const [name, value] of head.headers) {
    if (LEFT_OUT.has(name) || hopByHop.includes(name) || !HEADER_NAME.test(name)) continue;
    const values = headers.get(name) ?? [];
    if (values.length === 0 || !SINGLE.includes(name)) values.push(value.replace(/[^\t -~\x80-\xff]/g, " "));
    headers.set(name, values);
  }
  return headers;
}
