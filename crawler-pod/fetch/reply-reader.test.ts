import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ReplyReader } from "./reply-reader.ts";

function read(pieces, maxLength = 1000) {
  const kept = [];
  const reader = new ReplyReader(
    () => maxLength,
    (bytes) => kept.push(Buffer.from(bytes)),
  );
  for (const piece of pieces.filter(Boolean)) {
    const lent = Buffer.from(piece, "latin1");
    reader.push(lent);
    lent.fill(0);
  }
  const { head, headLength, end, overran } = reader;
  return { head, headLength, end, overran, kept: Buffer.concat(kept).toString("latin1") };
}

test("a reply is read alike however it is cut into packets", async () => {
  const starts = ["HTTP/1.1 200 OK\r\n", "\r\nHTTP/1.1 200 OK\n", "HTTP/1.1 100 Go\r\n\r\nHTTP/1.1 304\r\n", "HT", ""];
  const parts = [
    "\r\n",
    "\n",
    "\r",
    "Content-Length: 3\r\n",
    "Transfer-Encoding: chunked\r\n\r\n",
    "3",
    "0\r\n",
    "abc",
    " ",
    "\xff",
  ];
  const wire = fc.tuple(
    fc.constantFrom(...starts),
    fc.array(fc.constantFrom(...parts), { maxLength: 20, size: "max" }),
  );
  const property = fc.property(
    wire,
    fc.integer({ min: 1, max: 9 }),
    fc.integer({ min: 1, max: 40 }),
    ([start, rest], size, limit) => {
      const text = start + rest.join("");
      expect(read(text.match(new RegExp(`[^]{1,${size}}`, "g")) ?? [], limit)).toEqual(read([text], limit));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("a body of exactly the limit is whole", () => {
  expect(read(["HTTP/1.1 200 OK\nContent-Length: 3\n\nabc"], 3).end).toBe("complete");
  expect(read(["HTTP/1.1 200 OK\nContent-Length: 4\n\nabcd"], 3).end).toBe("lenTrunc");
});

test("endless interim replies and a head that trickles in both hit the limit", () => {
  expect(read(Array(20_000).fill("HTTP/1.1 100 Continue\r\n\r\n")).end).toBe("headerTrunc");
  expect(read(["HTTP/1.1 200 OK\r\n", ...Array(300_000).fill("x")]).end).toBe("headerTrunc");
});
