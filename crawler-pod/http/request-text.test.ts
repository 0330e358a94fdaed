import { expect, test } from "vitest";
import { requestText } from "./request-text.ts";

const message = { host: "a.test:81", target: "/p?q", headers: ["Cookie", "a=\xe9"] };

test("a body's length is counted in bytes", () => {
  expect(requestText({ ...message, body: "é" }, "connection: keep-alive\r\n")).toBe(
    "POST /p?q HTTP/1.1\r\nhost: a.test:81\r\nconnection: keep-alive\r\nCookie: a=\xe9\r\ncontent-length: 2\r\n\r\n\xc3\xa9",
  );
});

test.each([
  { target: "/ HTTP/1.1\r\nX: y" },
  { target: "/\u010a" },
  { headers: ["Cookie", "a\r\nX: y"] },
  { headers: ["Cookie", "a\n"] },
  { headers: ["Cookie", "a\u010d\u010aX: y"] },
  { headers: ["X: y\r\nZ", "a"] },
  { headers: ["Content-Length", "5"] },
  { headers: ["Transfer-Encoding", "chunked"] },
])("%j cannot add to a request", (fields) => {
  expect(() => requestText({ ...message, ...fields })).toThrow("invalid");
});
