import { FRAMING_HEADER, HEADER_NAME } from "../../crds/values/header-names.ts";

export interface Message {
  /** With the port, unless that is the scheme's own. */
  host: string;
  /** The path and the query, or for a proxy the whole URL. */
  target: string;
  /** Names and values in turn. */
  headers: string[];
  /** Makes it a POST. */
  body?: string | Buffer;
}

const TARGET = /^[!-\xff]+$/;
const VALUE = /^[\t -~\x80-\xff]*$/;

/** A request in HTTP/1.1, one character for each byte. Throws for text that could pass for a header of its own. */
export function requestText({ host, target, headers, body }: Message, connectionHeader = ""): string {
  if (!TARGET.test(target)) throw new Error("invalid request path");
  let head = `${body === undefined ? "GET" : "POST"} ${target} HTTP/1.1\r\nhost: ${host}\r\n${connectionHeader}`;
  for (let index = 0; index < headers.length; index += 2) {
    const name = headers[index] ?? "";
    const value = headers[index + 1] ?? "";
    if (!HEADER_NAME.test(name) || FRAMING_HEADER.test(name)) throw new Error("invalid header name");
    if (!VALUE.test(value)) throw new Error(`invalid ${name} header`);
    head += `${name}: ${value}\r\n`;
  }
  if (body === undefined) return `${head}\r\n`;
  const bytes = Buffer.from(body);
  return `${head}content-length: ${bytes.length}\r\n\r\n${bytes.toString("latin1")}`;
}
