import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { settingsSchema } from "../../crds/settings.ts";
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
  compress: true,
});

test("a page that hangs its thread is archived without links, and the pages behind it are unharmed", async () => {
  const { scope } = settingsSchema.parse({
    scope: { preset: "Broad", rules: [{ decision: "Reject", uriMatches: ".*/(x+)+y" }] },
  });
  const pool = new WorkerPool({ settings: scope, seeds: [], addedPrefixes: [] }, 1000);
  onTestFinished(() => pool.close());
  const hostile = `<a href=${"x".repeat(99)}>`;
  const [hung, ...others] = await Promise.all(
    [hostile, ...Array(20).fill("<a href=b>")].map((body) => pool.process(task(body))),
  );
  expect(hung.notes).toEqual(["extractFailed"]);
  expect(gunzipSync(hung.record).toString()).toContain(hostile);
  expect(others.map(({ outlinks }) => outlinks.uris[0].url)).toEqual(Array(20).fill("http://a.test/b"));
});
