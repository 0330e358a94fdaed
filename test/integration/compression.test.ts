import { brotliCompressSync, gzipSync, zstdCompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { payloadOf, sha1Label } from "../support/crawl-output.ts";
import { crawl } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const CODINGS = { gzip: gzipSync, br: brotliCompressSync, zstd: zstdCompressSync };

/** In a coding, if that is asked for. */
const coded = (coding, page) => (request) =>
  request.headers["accept-encoding"]?.split(", ").includes(coding)
    ? { headers: { ...page.headers, "content-encoding": coding }, body: CODINGS[coding](page.body) }
    : page;

test("fetch.compression asks for three codings, which are archived as they come and read", async () => {
  const names = Object.keys(CODINGS);
  const web = await startWeb({
    "/robots.txt": coded("zstd", { body: "User-agent: *\nDisallow: /private" }),
    "/": linksTo(...names, "private"),
    ...Object.fromEntries(names.map((name) => [`/${name}`, coded(name, linksTo(`behind-${name}`))])),
  });
  const overrides = [
    { domain: "on.test", settings: { fetch: { compression: true } } },
    { domain: "gzip.test", settings: { fetch: { compression: true, headers: { "accept-encoding": "gzip" } } } },
  ];
  const { record, line } = await crawl(web, ["default.test/", "on.test/", "gzip.test/"], { overrides });
  const asked = (host) =>
    new Set(web.requests.filter((one) => one.host === host).map(({ headers }) => headers["accept-encoding"]));
  expect(["default.test", "on.test", "gzip.test"].map((host) => [...asked(host)])).toEqual([
    [undefined],
    ["gzip, br, zstd"],
    ["gzip"],
  ]);
  for (const name of names) {
    const body = CODINGS[name](linksTo(`behind-${name}`).body);
    expect(payloadOf(record(web.url(`on.test/${name}`)))).toEqual(body);
    expect(line(web.url(`on.test/${name}`)).digest).toBe(sha1Label(body));
    expect(web.pages()).toContain(`on.test/behind-${name}`);
  }
  expect(web.pages()).not.toContain("on.test/private");
});

test("a page in another coding is no duplicate, since a revisit is replayed from its original's bytes", async () => {
  const page = html("the same text ".repeat(50));
  const web = await startWeb({
    "/": linksTo("a", "b", "c"),
    "/a": coded("gzip", page),
    "/b": coded("gzip", page),
    "/c": coded("br", page),
  });
  const settings = { fetch: { compression: true }, dedup: { digest: true }, output: { formats: ["WARC"] } };
  const { record } = await crawl(web, ["a.test/"], settings);
  expect(["a", "b", "c"].map((name) => record(web.url(`a.test/${name}`)).kind)).toEqual([
    "response",
    "revisit",
    "response",
  ]);
});
