import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readLog } from "../support/crawl-output.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { html, linksTo, redirect, startWeb } from "../support/test-web.ts";

test("prefixes come from a file, are dumped, and what they leave out is logged", async () => {
  const web = await startWeb({
    "a.test/": () => linksTo("/own", ...["x.b.test/1", "c.test/in/2", "c.test/out"].map(web.url)),
  });
  const scope = { seedsAsPrefixes: false, prefixesFrom: [{ file: "surts.txt" }], logRejected: true, sourceTags: true };
  const job = localJob(web, ["a.test/", "-d.test"], { scope });
  job.write("surts.txt", `+http://(test,b, # all of it\nx.b.test\n${web.url("c.test/in/index.html")}\nnot a place\n`);
  const { out, log, warnings } = await job.finish();
  expect(web.pages().sort()).toEqual(["a.test/", "c.test/in/2", "x.b.test/1"]);
  expect(warnings).toEqual([expect.stringMatching(/^surts.txt line 4: skipped/)]);
  expect(new Set(log.map(({ source }) => source))).toEqual(new Set([web.url("a.test/")]));
  expect(readLog(out, "scope.log").map((line) => line.slice(25))).toEqual(
    ["a.test/own", "c.test/out"].map((name) => `REJECT ${web.url(name)} L ${web.url("a.test/")} scope.preset`),
  );
  const config = join(out, "shard-0/config");
  const dump = readFileSync(
    join(
      config,
      readdirSync(config).find((name) => name.startsWith("prefixes-")),
    ),
    "utf8",
  );
  expect(dump).toBe(`+http://(test,b,\n+http://(test,c,:${web.port})/in/\n-http://(test,d,\n`);
});

test("a seed's redirect widens the rules about seeds, unless that is turned off", async () => {
  const web = await startWeb({
    "a.test/": () => redirect(web.url("b.test/")),
    "c.test/": () => redirect(web.url("d.test/")),
    "/": linksTo("/p"),
  });
  const rules = [
    { decision: "Accept", onHosts: { seeds: true } },
    { decision: "Accept", hopPathMatches: "R" },
  ];
  const overrides = [{ domain: "c.test", settings: { scope: { redirectsAreSeeds: false } } }];
  await crawl(web, ["a.test/", "c.test/"], { scope: { preset: "None", rules }, overrides }, { replicas: 2 });
  expect(web.pages().sort()).toEqual(["a.test/", "b.test/", "b.test/p", "c.test/", "d.test/"]);
});

test("runaway patterns are cut off and named, wherever they are, and no page is lost", async () => {
  const [runaway, bait] = [".*/(x+)+y?(?<!x)", "x".repeat(60)];
  const web = await startWeb({ "/": linksTo(bait, "xy", "plain"), [`/${bait}`]: linksTo("behind") });
  const { warnings, out } = await crawl(web, ["a.test/"], {
    scope: { rules: [{ decision: "Reject", uriMatches: runaway }] },
    canonicalization: { rules: [{ match: runaway, replace: "" }] },
    output: { rules: [{ decision: "Reject", uriMatches: runaway }] },
    refinements: [{ when: { uriMatches: runaway }, settings: { retry: { max: 0 } } }],
  });
  expect(web.pages()).toEqual(["a.test/", `a.test/${bait}`, "a.test/plain", "a.test/behind"]);
  const places = [
    "canonicalization.rules[0].match",
    "output.rules[0].uriMatches",
    "refinements[0].when.uriMatches",
    "scope.rules[0].uriMatches",
  ];
  expect(warnings.map((line) => line.split(": takes too long")[0]).sort()).toEqual(places);
  expect(readLog(out, "alerts.log")).toHaveLength(4);
});

test("quotas hold for hosts and for domains, over several shards", async () => {
  const web = await startWeb(({ path }) =>
    path === "/robots.txt" ? { status: 404 } : html(`<a href=${path}1><a href=${path}2>`.padEnd(1000)),
  );
  const overrides = [
    { domain: "big.test", settings: { quotas: { perHost: { documents: 0, bytes: 7500 } } } },
    { domain: "d.test", settings: { quotas: { perDomain: { documents: 7 } } } },
  ];
  const settings = {
    quotas: { perHost: { documents: 4 } },
    overrides,
    extract: { favicon: false },
    fetch: { concurrency: 1 },
  };
  const { log } = await crawl(web, ["a.test/", "big.test/", "x.d.test/", "y.d.test/", "z.d.test/"], settings, {
    replicas: 3,
    partitionBy: "Domain",
  });
  const count = (part) => web.pages().filter((name) => name.includes(part)).length;
  expect([count("a.test"), count("big.test"), count(".d.test")]).toEqual([4, 7, 7]);
  expect(new Set(log.filter(({ status }) => status === -5003).map(({ notes }) => notes))).toEqual(
    new Set(["Q:perHost.documents", "Q:perHost.bytes", "Q:perDomain.documents"]),
  );
});

test.each([
  ["Cycle", (turns) => expect(turns).toBeGreaterThan(8)],
  ["SiteFirst", (turns) => expect(turns).toBe(3)],
])("the order %s", async (order, check) => {
  const web = await startWeb({ "/": linksTo("1", "2", "3") });
  await crawl(web, ["a.test/", "b.test/", "c.test/"], { frontier: { order }, fetch: { concurrency: 1 } });
  check(web.requests.filter(({ host }, index) => host !== web.requests[index - 1]?.host).length);
});

test("headers, lengths and bandwidth follow overrides and refinements", async () => {
  const big = (type) => ({
    headers: { "content-type": type, "content-length": 3000, "set-cookie": "c=1" },
    body: "x".repeat(3000),
  });
  const web = await startWeb({
    "/": linksTo("video", "text", "last"),
    "/video": big("video/mp4"),
    "/text": big("text/plain"),
  });
  const slow = {
    politeness: { hostBandwidth: "10k" },
    identity: { userAgent: "lib (+{contactUrl})" },
    fetch: { referer: false, cookies: false, headers: { accept: "", "X-Own": "2" } },
  };
  const { line } = await crawl(web, ["a.test/", "b.test/"], {
    fetch: { headers: { "X-Own": "1", "Accept-Language": "is" } },
    refinements: [
      { when: { contentTypeMatches: "video/.*", ports: [web.port] }, settings: { fetch: { maxLength: 100 } } },
    ],
    overrides: [{ domain: "b.test", settings: slow }],
  });
  const asked = (wanted) => web.requests.find(({ name }) => name === wanted);
  expect(asked("a.test/last").headers).toMatchObject({ "x-own": "1", referer: web.url("a.test/"), cookie: "c=1" });
  expect(asked("b.test/last").headers).toEqual({
    host: `b.test:${web.port}`,
    connection: "keep-alive",
    "user-agent": "lib (+https://example.org/crawl)",
    from: "crawl@example.org",
    "x-own": "2",
    "accept-language": "is",
  });
  expect(["video", "text"].map((path) => line(web.url(`a.test/${path}`)).size)).toEqual([100, 3000]);
  const began = (path) =>
    Date.parse(
      line(web.url(`b.test/${path}`)).fetched.replace(/(....)(..)(..)(..)(..)(..)(...).*/, "$1-$2-$3T$4:$5:$6.$7Z"),
    );
  expect(began("last") - began("text")).toBeGreaterThanOrEqual(300);
});
