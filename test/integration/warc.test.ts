import { mkdirSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { payloadOf } from "../support/crawl-output.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { crawl, localJob, secret } from "../support/local-crawl.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, raw, startWeb } from "../support/test-web.ts";

const CHUNKED = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n";

test.each([
  ["1.1", true, /^[\d-]+T[\d:]+\.\d{3}Z$/],
  ["1.0", false, /^[\d-]+T[\d:]+Z$/],
])(
  "WARC %s has each fetch's response, request and metadata, beside the ARC (compress: %s)",
  async (version, compress, date) => {
    const web = await startWeb({
      "/": linksTo("chunked", "long", "old", "http://b.test/"),
      "/chunked": raw(CHUNKED),
      "/long": { body: "x".repeat(2 << 20) },
      "/old": raw("no head"),
    });
    const output = { formats: ["ARC", "WARC"], compress, warc: { version } };
    const { warcRecords, record } = await crawl(web, ["a.test/"], { output, fetch: { maxLength: 1_500_000 } });
    const of = (name) => warcRecords.filter(({ url }) => url === web.url(name));

    const [response, request, metadata] = of("a.test/");
    expect([response, request, metadata].map(({ kind }) => kind)).toEqual(["response", "request", "metadata"]);
    expect(response).toMatchObject({
      version: `WARC/${version}`,
      fields: { Date: expect.stringMatching(date), "IP-Address": "127.0.0.1" },
    });
    expect([request, metadata].map(({ fields }) => fields["Concurrent-To"])).toEqual(
      Array(2).fill(response.fields["Record-ID"]),
    );
    expect(String(request.content)).toMatch(/^GET \/ HTTP\/1.1\r\n[^]*From: crawl@example.org\r\n[^]*\r\n\r\n$/);
    expect(String(metadata.content)).toMatch(/^seed: \r\n[^]*outlink: http:\/\/b.test\/ L\r\n/);
    expect(String(of("a.test/chunked")[0].content)).toBe(CHUNKED);
    expect(of("a.test/chunked")[0].fields["Payload-Digest"]).toBe("sha1:VL2MMHO4YXUKFWV63YHTWSBM3GXKSQ2N");
    expect(of("a.test/long")[0].fields.Truncated).toBe("length");
    expect(of("a.test/long")[0].content.equals(record(web.url("a.test/long")).content)).toBe(true);
    expect(of("a.test/old")[0].kind).toBe("resource");
    expect(warcRecords[0]).toMatchObject({
      url: "dns:a.test",
      kind: "response",
      fields: { "Content-Type": "text/dns" },
    });
  },
);

test("a request record holds no password, and the extra records and the index can be left out", async () => {
  const locked = ({ headers }) =>
    headers.authorization ? html("in") : { status: 401, headers: { "www-authenticate": "Basic realm=r" } };
  const web = await startWeb({ "/": locked });
  const credentials = [{ server: `a.test:${web.port}`, secretName: "s" }];
  const run = (output) => {
    const job = localJob(web, ["a.test/"], { credentials, output: { formats: ["WARC"], ...output } });
    job.write("secret.yaml", [secret("s", "u", "p")]);
    return job.finish();
  };
  const requests = (await run({})).warcRecords
    .filter(({ kind }) => kind === "request")
    .map(({ content }) => /Authorization: .*/.exec(content)?.[0]);
  expect(requests).toEqual([undefined, "Authorization: (withheld)", "Authorization: (withheld)"]);
  const bare = await run({ index: false, warc: { requests: false, metadata: false } });
  expect([new Set(bare.warcRecords.map(({ kind }) => kind)), bare.indexes]).toEqual([new Set(["response"]), []]);
});

test("a pool of files takes turns on several paths, through kills and a restore", async () => {
  const web = await startGeneratedWeb({ hosts: 10, pages: 1500, delayMs: 20 });
  const paths = [scratch(), ".", scratch()];
  const job = localJob(web, web.seeds, { output: { formats: ["WARC"], poolSize: 3, paths, maxFileSize: "100k" } });
  const run = job.start();
  await expect.poll(() => job.status().progress?.downloaded).toBeGreaterThan(100);
  job.change({ checkpoint: { request: "early" } });
  await expect.poll(() => job.status().checkpoints?.length).toBe(1);
  await expect.poll(() => job.status().progress.downloaded).toBeGreaterThan(700);
  await run.signalGroup("SIGKILL");
  job.change({ restore: { checkpoint: "early" } });
  const { urls, warcs, out } = await job.finish();
  expect(urls).toEqual(web.expected);
  const folders = paths.map((path) => (path === "." ? join(out, "shard-0") : join(path, readdirSync(path)[0])));
  const names = folders.map((folder) => readdirSync(join(folder, "warcs")));
  expect(names.flat().sort()).toEqual(warcs.map((file) => basename(file)).sort());
  expect(Math.min(...names.map(({ length }) => length))).toBeGreaterThan(2);
  expect(folders.map((folder) => readdirSync(join(folder, "set-aside")))).toEqual([["2"], ["2"], ["2"]]);
});

test("a path that is not there is named, and not made", async () => {
  const path = join(scratch(), "unmounted");
  const job = localJob(await startWeb({ "/": html("x") }), ["a.test/"], { output: { paths: [path] } });
  expect(await job.start().ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`output.paths[0]: cannot write to ${path}`),
  });
  mkdirSync(path);
  expect(String(payloadOf((await job.finish()).records[2]))).toBe("x");
});
