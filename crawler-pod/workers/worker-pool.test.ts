import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { setupOf } from "../../test/support/rulebook.ts";
import { WorkerPool } from "./worker-pool.ts";

const task = (body) => ({
  uri: { url: "http://a.test/", hops: "" },
  reply: {
    head: { status: 200, headers: [] },
    wire: Buffer.from(body),
    headLength: 0,
    address: "1.1.1.1",
    timing: { start: 0 },
  },
  packing: { formats: ["ARC"], compress: true },
  reading: { extractors: ["html"], agent: "trawl" },
  following: { maxLinks: 1e6 },
  plugins: { names: [] },
});

test("a page that hangs its thread is archived without links, and the pages behind it are unharmed", async () => {
  const pool = new WorkerPool(setupOf({ scope: { rules: [{ decision: "Reject", uriMatches: ".*/(x+)+y" }] } }), 2000);
  onTestFinished(() => pool.close());
  const hostile = Array.from({ length: 5000 }, (_, n) => `<a href=${"x".repeat(99)}${n}>`).join("");
  const [hung, ...others] = await Promise.all(
    [hostile, ...Array(20).fill("<a href=b>")].map((body) => pool.process(task(body))),
  );
  expect(hung.notes).toEqual(["extractFailed"]);
  expect(gunzipSync(hung.records.arc).toString()).toContain(hostile);
  expect(others.map(({ outlinks }) => outlinks.uris[0].url)).toEqual(Array(20).fill("http://a.test/b"));
});
