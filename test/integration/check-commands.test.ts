import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { crawl, resource } from "../support/local-crawl.ts";
import { trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { IDENTITY, startWeb } from "../support/test-web.ts";

function repository(files) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), typeof content === "string" ? content : stringify(content));
  }
  return (...args) => trawl(args, { cwd }).ended;
}

const job = (spec) => resource("CrawlJob", "j", { profile: "p", seeds: ["http://a.test/"], ...spec });
const profile = (settings, more) =>
  resource("CrawlProfile", "p", { settings: { identity: IDENTITY, ...settings }, ...more });

test("explain names the rule, the canonical form and the settings, with lists beside the profile", async () => {
  const run = repository({
    "job.yaml": job({}),
    "profiles/blocked.txt": "ads.test",
    "profiles/p.yaml": profile({
      scope: { rules: [{ decision: "Reject", onDomains: { listsFrom: [{ file: "blocked.txt" }] } }] },
      output: { rules: [{ decision: "Reject", statuses: [404] }] },
      overrides: [
        {
          domain: "a.test",
          settings: { politeness: { minDelay: "1500ms" } },
          refinements: [
            { when: { timeOfDay: { from: "01:00", to: "02:00" } }, settings: { fetch: { maxLength: "2Mi" } } },
          ],
        },
      ],
    }),
  });
  const explain = async (...args) =>
    JSON.parse((await run("explain", "job.yaml", "profiles/p.yaml", "-o", "json", ...args)).stdout);
  expect(await explain("HTTP://WWW.a.test/x?#f", "--at", "01:30", "--status", "404")).toMatchObject({
    inScope: true,
    decidedBy: "scope.wwwTwins",
    canonical: "http://a.test/x",
    layers: ["overrides[0]", "overrides[0].refinements[0]"],
    written: false,
    settings: { politeness: { minDelay: "1500ms", maxDelay: "30s" }, fetch: { maxLength: "2Mi" } },
  });
  expect(await explain("a.test/")).toMatchObject({ inScope: true, decidedBy: "a seed" });
  expect(await explain("b.test/i", "--hops", "LE")).toMatchObject({ inScope: true, decidedBy: "scope.maxTransHops" });
  expect(await explain("x.ads.test/i", "--hops", "LE")).toMatchObject({ inScope: false, decidedBy: "scope.rules[0]" });
  expect(await run("explain", "job.yaml", "mailto:x")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("only http, https and ftp"),
  });
});

test("explain gives the shard that does crawl the URL", async () => {
  const web = await startWeb({});
  const spec = { replicas: 3, partitionBy: "Domain" };
  const hosts = ["x.a.test", "x.b.test", "x.c.test", "x.d.test"];
  const { arcs, out } = await crawl(
    web,
    hosts.map((host) => `${host}/`),
    {},
    spec,
  );
  const run = repository({ "job.yaml": job(spec), "p.yaml": profile() });
  for (const host of hosts) {
    const { shard } = JSON.parse(
      (await run("explain", "job.yaml", "p.yaml", web.url(`${host}/`), "-o", "json")).stdout,
    );
    expect(readFileSync(join(out, `shard-${shard}/logs/crawl.log`), "utf8")).toContain(host);
  }
  expect(arcs.length).toBeGreaterThan(1);
});

test("validate passes a repository without its Secrets, and runs none of its code", async () => {
  const settings = {
    credentials: [{ server: "a.test", secretName: "elsewhere" }],
    plugins: [{ name: "p", module: { file: "p.mjs" } }],
  };
  const run = repository({
    "jobs/j.yml": job({ seeds: ["a.test", "not a url"] }),
    "p.yaml": profile(settings),
    "p.mjs": "process.exit(7)",
    "kustomization.yaml": { resources: ["p.yaml"] },
    ".github/x.yaml": "on: [",
  });
  expect(await run("validate", ".")).toMatchObject({
    code: 0,
    stdout:
      "Valid: 1 job and 1 profile\njobs/j.yml: CrawlJob j\n  spec.seeds: 2 rows read, 1 taken, 1 skipped (1 invalid)\n",
    stderr: expect.stringContaining("spec.seeds[1]: skipped"),
  });
  expect((await run("validate", "--strict", ".")).code).toBe(2);
});

test.each([
  [profile({}, { basedOn: "p" }), "profiles form a cycle"],
  [
    profile({ overrides: [{ domain: "a.test", settings: { politeness: { minDelay: "soon" } } }] }),
    "p.yaml:14: spec.settings.overrides[0].settings.politeness.minDelay: must be a duration",
  ],
  [
    profile({ overrides: [{ domain: "a.test", settings: { robots: { policy: "Custom" } } }] }),
    "overrides[0].settings.robots.custom: must be set",
  ],
  [profile({ quotas: { perDomain: { documents: 1 } } }), "quotas.perDomain: needs spec.partitionBy: Domain"],
  [profile({ fetch: { tls: { caFrom: [{ file: "job.yaml" }] } } }), "caFrom[0]: job.yaml does not hold certificates"],
  [resource("CrawlProfile", "other", {}), "job.yaml: spec.profile: there is no CrawlProfile named p"],
])("validate refuses mistake %#", async (content, message) => {
  const result = await repository({ "job.yaml": job({}), "p.yaml": content })("validate", "job.yaml", "p.yaml");
  expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("validate warns of seeds that overflow kubectl apply's annotation, and --strict still passes them", async () => {
  const seeds = Array.from({ length: 6000 }, (_, n) => `https://www.site-${n}.test/collections/index.html`);
  const run = repository({ "job.yaml": job({ seeds }), "p.yaml": profile({}) });
  expect(await run("validate", "--strict", ".")).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^warning: job.yaml: CrawlJob j is too large .*seedsFrom.*apply --server-side\n$/),
  });
});
