import { expect, test } from "vitest";
import { keepAliveMs } from "./keep-alive.ts";
import { parseHead } from "./reply-head.ts";

test.each([
  ["HTTP/1.1 200 OK|Content-Length: 1", 30_000],
  ["HTTP/1.1 200|Transfer-Encoding: chunked", 30_000],
  ["HTTP/1.1 304 Not Modified", 30_000],
  ["HTTP/1.0 200 OK|Content-Length: 1|Connection: Keep-Alive", 30_000],
  ["HTTP/1.1 200 OK|Content-Length: 1|Keep-Alive: timeout=5, max=100", 3000],
  ["HTTP/1.1 200 OK|Content-Length: 1|Keep-Alive: timeout=1", 0],
  ["HTTP/1.0 200 OK|Content-Length: 1", 0],
  ["HTTP/1.1 200 OK|Content-Length: 1|Connection: TE, Close", 0],
  ["HTTP/1.1 200 OK|Content-Length: 1|Transfer-Encoding: chunked", 0],
  ["HTTP/1.1 200 OK|Content-Length: 1|Content-Length: 1", 0],
  ["HTTP/1.1 200 OK|Content-Length: 1|no colon", 0],
  ["HTTP/1.1 200 OK\nContent-Length: 1", 0],
  ["HTTP/1.1 204 No Content|Content-Length: 5", 0],
  ["HTTP/1.1 101 Switching Protocols|Content-Length: 0", 0],
])("after %j a connection is kept for %i ms", (lines, ms) => {
  const text = `${lines.replaceAll("|", "\r\n")}\r\n\r\n`;
  expect(keepAliveMs(text, parseHead(text))).toBe(ms);
});
