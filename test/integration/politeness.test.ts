import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

// Only lower bounds on time are asserted: a busy machine makes gaps longer, never shorter.
const gaps = (requests) => requests.slice(1).map(({ time }, i) => time - requests[i].time);
const many = (count) => linksTo(...Array.from({ length: count }, (_, n) => `p${n}`));

test("a host gets one request at a time, and no more hosts are asked at once than concurrency allows", async () => {
  let [open, most] = [0, 0];
  const web = await startWeb(async ({ path }) => {
    most = Math.max(most, ++open);
    await sleep(15);
    open--;
    return path === "/" ? many(8) : html("");
  });
  await crawl(
    web,
    Array.from({ length: 8 }, (_, n) => `h${n}.test/`),
    { fetch: { concurrency: 3 } },
  );
  expect(web.pages()).toHaveLength(72);
  expect(web.overlaps).toEqual([]);
  expect(most).toBe(3);
});

test.each([
  ["minDelay", { minDelay: "200ms" }, 0, "", 200],
  ["delayFactor", { delayFactor: 3 }, 60, "", 230],
  ["Crawl-delay", {}, 0, "User-agent: *\nCrawl-delay: 0.25", 250],
])("%s holds the next request back", async (_, politeness, replyMs, robots, least) => {
  const web = await startWeb(async ({ path }) => {
    await sleep(replyMs);
    return path === "/robots.txt" ? { body: robots } : many(2);
  });
  await crawl(web, ["a.test/"], { politeness });
  expect(web.requests).toHaveLength(5);
  expect(Math.min(...gaps(web.requests))).toBeGreaterThanOrEqual(least);
});

test("a failed page is asked for again after Retry-After or retry.delay, and only its last reply is archived", async () => {
  const web = await startWeb({
    "a.test/": ({ nth }) => (nth === 1 ? { status: 429, headers: { "retry-after": "1" } } : html("at last")),
    "b.test/": { status: 500 },
  });
  const result = await crawl(web, ["a.test/", "b.test/"], { retry: { max: 2, delay: "100ms" } });
  const requestsFor = (name) => web.requests.filter((request) => request.name === name);
  expect(gaps(requestsFor("a.test/"))[0]).toBeGreaterThanOrEqual(1000);
  expect(Math.min(...gaps(requestsFor("b.test/")))).toBeGreaterThanOrEqual(100);
  // One try, retry.max retries, and one before the end.
  expect(requestsFor("b.test/")).toHaveLength(4);
  expect(result.log.filter(({ url }) => url.endsWith("/"))).toMatchObject([
    { status: 200 },
    { status: 500, notes: "4t" },
  ]);
});

test("a crawl that only waits says for what", async () => {
  const web = await startWeb({ "/": { status: 503 } });
  const run = localJob(web, ["a.test/"], { retry: { delay: "1h" } }).start();
  await expect
    .poll(() => run.output.stderr)
    .toMatch(/Every host is waiting\. Next is a\.test, at .*: the server answered 503/);
});

test("the document limit is exact, and a higher one lets the same folder go on", async () => {
  const web = await startGeneratedWeb({ hosts: 10, pages: 300 });
  const job = localJob(web, web.seeds, { limits: { documents: 100 } });
  const first = await job.finish();
  expect(first.records).toHaveLength(100);
  expect(first.stdout).toContain("Succeeded. The crawl has reached limits.documents");
  job.edit({});
  expect((await job.finish()).urls).toEqual(web.expected);
});

const endlessPage = ({ path }) => linksTo(`/p${Number(path.slice(2)) + 1}`);
const ANY_HOPS = { scope: { maxHops: 1e9 } };

test("limits.bytes ends an endless crawl", async () => {
  const result = await crawl(await startWeb(endlessPage), ["a.test/p0"], { ...ANY_HOPS, limits: { bytes: "20k" } });
  expect(result.stdout).toContain("The crawl has reached limits.bytes");
  expect(Math.floor(result.records.reduce((sum, { content }) => sum + content.length, 0) / 1000)).toBe(20);
});

test("limits.duration counts from the start, and fails a crawl that has no page by then", async () => {
  const web = await startWeb(() => ({ status: 503 }));
  const job = localJob(web, ["a.test/"], { limits: { duration: "1s" }, retry: { delay: "1h" } });
  const { code, stdout, stderr } = await job.start().ended;
  expect([code, job.status().conditions[0].reason]).toEqual([1, "NothingArchived"]);
  expect(stdout + stderr).toContain("limits.duration");
});

test("limits.duration ends an endless crawl", async () => {
  const web = await startWeb(endlessPage);
  const job = localJob(web, ["a.test/p0"], ANY_HOPS);
  const run = job.start();
  // On a busy machine the limit could pass before the first page, and a crawl with no page fails.
  await expect.poll(web.pages).toContain("a.test/p1");
  job.edit({ ...ANY_HOPS, limits: { duration: "1s" } });
  expect((await job.finish(run)).stdout).toContain("The crawl has reached limits.duration");
});

test("the time left is what a slow host needs for its queue, however fast the others have been", async () => {
  const web = await startWeb({ "fast.test/": many(200) });
  const slow = Array.from({ length: 100 }, (_, n) => `slow.test/${n}`);
  const overrides = [{ domain: "slow.test", settings: { politeness: { minDelay: "30s" } } }];
  const job = localJob(web, ["fast.test/", ...slow], { overrides });
  const run = job.start();
  await expect.poll(() => job.status().progress?.timeLeft?.seconds ?? 0).toBeGreaterThanOrEqual(99 * 30);
  await run.signalGroup("SIGKILL");
});
