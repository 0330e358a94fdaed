import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readTree } from "../support/crawl-output.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const BOTH = { output: { formats: ["ARC", "Mirror"] }, extract: { favicon: false } };

test("every URL gets a file of its own inside the mirror", async () => {
  const long = "n".repeat(300);
  const paths = [
    "a",
    "a/b",
    "A/b",
    "c/d",
    "c",
    "index.html",
    "q?x=/1",
    "%2e%2e%2fup",
    "%c3%a9%20x",
    "%ff",
    ".hidden",
    "e//f",
    `${long}1.txt`,
    `${long}2.txt`,
  ];
  const web = await startWeb(({ path }) => (path === "/" ? linksTo(...paths) : html(path)));
  const { out } = await crawl(web, ["a.test/"], BOTH);
  const tree = readTree(join(out, `shard-0/mirror/a.test+${web.port}`));
  const files = Object.fromEntries(Object.entries(tree).map(([file, bytes]) => [String(bytes).slice(1), file]));
  expect(paths.slice(0, -2).map((path) => files[path])).toEqual([
    "a",
    "a~2/b",
    "A~3/b",
    "c/d",
    "c~2",
    "index~2.html",
    "q@x=%2F1",
    "%2E.%2Fup",
    "é x",
    "%25ff",
    "%2Ehidden",
    "e/_/f",
  ]);
  expect(Object.keys(tree)).toHaveLength(paths.length + 1);
});

test("files are decoded, small or large, and a bomb is cut", async () => {
  const large = Buffer.from(Array.from({ length: 1 << 20 }, (_, n) => Math.imul(n, 2654435761).toString(36)).join());
  const coded = (body) => ({
    headers: { "content-encoding": "gzip", "content-type": "a/b", "transfer-encoding": "chunked" },
    body,
  });
  const bomb = Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(1 << 20))));
  const web = await startWeb({
    "/small": coded(gzipSync("small")),
    "/large": coded(Buffer.concat([gzipSync(large), Buffer.from("stray")])),
    "/lie": coded(large),
    "/bomb": coded(bomb),
    "/empty": {},
  });
  const { out, line } = await crawl(
    web,
    ["small", "large", "lie", "bomb", "empty", "missing"].map((name) => `a.test/${name}`),
    BOTH,
  );
  const tree = readTree(join(out, `shard-0/mirror/a.test+${web.port}`));
  expect([
    String(tree.small),
    tree.large.equals(large),
    tree.lie.equals(large),
    tree.empty.length,
    tree.missing,
  ]).toEqual(["small", true, true, 0, undefined]);
  expect(tree.bomb.length).toBeLessThan(101 * bomb.length);
  expect(["bomb", "lie"].map((name) => line(web.url(`a.test/${name}`)).notes)).toEqual(["mirrorTrunc", "-"]);
});

test("after kills, each page is in the mirror once and whole", async () => {
  const page = (n) =>
    linksTo(...[2 * n, 2 * n + 1].filter((next) => next < 1500).map((next) => `/${next % 7}/${next}`));
  const web = await startWeb(({ path }) => page(Number(path.split("/")[2] ?? 1)));
  const job = localJob(web, ["a.test/"], { ...BOTH, politeness: { minDelay: "1ms" } });
  for (const count of [300, 600, 900]) {
    const run = job.start();
    await expect.poll(() => web.requests.length).toBeGreaterThan(count);
    await run.signalGroup("SIGKILL");
  }
  const { out } = await job.finish();
  const tree = Object.entries(readTree(join(out, `shard-0/mirror/a.test+${web.port}`)));
  expect(tree).toHaveLength(1499);
  expect(tree.filter(([file, bytes]) => String(bytes) !== page(Number(file.split("/")[1] ?? 1)).body)).toEqual([]);
  expect(readTree(join(out, "shard-0/incoming"))).toEqual({});
});
