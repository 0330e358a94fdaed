/** A reply's status line and headers. Names are in lower case; values hold one character for each byte. */
export interface ReplyHead {
  status: number;
  headers: [name: string, value: string][];
}

/** Strips spaces and control characters. String's trim would also take the byte A0 off a UTF-8 character. */
function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** Reads a head as browsers do: any line ends, folded lines joined, lines that are no header passed over. */
export function parseHead(text: string): ReplyHead {
  const [statusLine = "", ...lines] = trim(text).split("\n");
  const headers: ReplyHead["headers"] = [];
  for (const line of lines) {
    const last = headers.at(-1);
    const colon = line.indexOf(":");
    if (last && (line.startsWith(" ") || line.startsWith("\t"))) last[1] += `${last[1] && " "}${trim(line)}`;
    else if (colon > 0) headers.push([trim(line.slice(0, colon)).toLowerCase(), trim(line.slice(colon + 1))]);
  }
  return { status: Number(/^\S+[ \t]+([1-9]\d\d)/.exec(statusLine)?.[1] ?? 200), headers };
}

export function headerValues(head: ReplyHead, name: string): string[] {
  const values: string[] = [];
  for (const header of head.headers) if (header[0] === name) values.push(header[1]);
  return values;
}

/** The members of a header that is a list, in lower case, however it was spread over lines. */
export function headerList(head: ReplyHead, name: string): string[] {
  const values = headerValues(head, name);
  return values.length === 0 ? values : values.join().toLowerCase().split(",").map(trim).filter(Boolean);
}

/** The Content-Type cut to what can stand as one field of a log line or a record's header. */
export function mediaTypeOf(head: ReplyHead): string {
  return /^[!-+\--:<-~]{1,127}/.exec(headerValues(head, "content-type").at(-1) ?? "")?.[0] ?? "no-type";
}

export function charsetOf(head: ReplyHead): string | undefined {
  return /;\s?\s?charset\s?=\s?["']?([\w.:-]+)/i.exec(headerValues(head, "content-type").at(-1) ?? "")?.[1];
}

/** How the end of the body is found: after so many bytes, at the last chunk, or when the server closes. */
export type Framing = number | "chunked" | "close";

export function framingOf(head: ReplyHead): Framing {
  if (head.status === 204 || head.status === 304 || head.status === 101) return 0;
  if (headerList(head, "transfer-encoding").includes("chunked")) return "chunked";
  const [length = "", ...others] = new Set(headerList(head, "content-length"));
  return others.length === 0 && /^\d{1,15}$/.test(length) ? Number(length) : "close";
}
