import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { readCrawl } from "../support/crawl-output.ts";
import { localJob, resource } from "../support/local-crawl.ts";
import { ROOT, start, trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const head = (kind, name) => `apiVersion: trawl.dev/v1\nkind: ${kind}\nmetadata: {name: ${name}}\nspec:\n`;
const JOB = head("CrawlJob", "j");
// No resolver can be reached, so a job that wrongly starts fetches nothing.
const GOOD = `${JOB}  seeds: [a.test]
  settings:
    identity: {contactUrl: "https://example.org/", from: a@example.org}
    fetch: {dnsServers: ["127.0.0.1:9"]}
`;
const CYCLE = `${head("CrawlProfile", "a")}  basedOn: b\n---\n${head("CrawlProfile", "b")}  basedOn: a\n`;

test.each([
  ["a misspelt field", `${GOOD}    politness: {}`, "job.yaml:9: spec.settings.politness: unknown field"],
  [
    "a bad duration",
    `${GOOD}    retry:\n      delay: 3 sec`,
    "job.yaml:10: spec.settings.retry.delay: must be a duration such as",
  ],
  [
    "a duration without a unit",
    `${GOOD}    retry: {delay: 3}`,
    "spec.settings.retry.delay: must be a duration such as",
  ],
  ["a bad size", `${GOOD}    output: {maxFileSize: 1GB}`, "spec.settings.output.maxFileSize: must be a size such as"],
  [
    "a bad regex",
    `${GOOD}    scope: {rules: [{decision: Reject, uriMatches: "(a"}]}`,
    "job.yaml:9: spec.settings.scope.rules[0].uriMatches: Invalid regular expression: /(a/: Unterminated group",
  ],
  [
    "only bad seeds",
    GOOD.replace("a.test", '"htp://a.test/"'),
    'job.yaml: spec.seeds[0]: skipped "htp://a.test/": only http, https and ftp',
  ],
  [
    "a profile cycle",
    `${GOOD}  profile: a\n---\n${CYCLE}`,
    "CrawlProfile b: spec.basedOn: profiles form a cycle: a -> b -> a",
  ],
  ["a missing profile", `${GOOD}  profile: a`, "job.yaml: spec.profile: there is no CrawlProfile named a"],
  ["a missing seed list", `${GOOD}  seedsFrom: [{file: none.txt}]`, "none.txt: there is no such file"],
  [
    "no identity",
    `${JOB}  seeds: [a.test]`,
    "spec.settings.identity.contactUrl and spec.settings.identity.from: must be set",
  ],
  ["no identity, which flags could give,", `${JOB}  seeds: [a.test]`, "--contact URL and --from EMAIL set them"],
  [
    "a bad address",
    GOOD.replace("a@example.org", "nobody"),
    "job.yaml:7: spec.settings.identity.from: must be an email address",
  ],
  ["broken YAML", `${JOB}  seeds: [a\n  x: y`, "job.yaml:6: "],
  ["a misspelt kind", head("CrawlJop", "j"), "job.yaml:2: kind: must be CrawlJob, CrawlProfile or CrawlSchedule"],
  ["two jobs", `${GOOD}---\n${GOOD}`, "CrawlJob j is a second job"],
  ["no job", "", "the files hold no CrawlJob"],
  ["an unwritable folder", GOOD, "cannot write to job.yaml/out: ENOTDIR"],
])("%s is refused with its place and cause", async (_, yaml, message) => {
  const cwd = scratch();
  writeFileSync(join(cwd, "job.yaml"), yaml);
  const { code, stderr } = await trawl(["run", "job.yaml", "--out", "job.yaml/out"], { cwd }).ended;
  expect(stderr).toContain(message);
  expect(stderr).toMatch(/^(trawl: .*\n)+$/);
  expect(code).toBe(2);
});

test.each([
  [[], "--contact URL and --from EMAIL are needed"],
  [["--contact", "me", "--from", "a@example.org"], "--contact: must be an http or https URL"],
])("a URL with the flags %j is refused", async (flags, message) => {
  const result = await trawl(["run", "http://127.0.0.1:9/", ...flags], { cwd: scratch() }).ended;
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("profiles, ConfigMaps and seed files are laid together, and a bad seed is reported and skipped", async () => {
  const web = await startWeb({ "/": linksTo("one"), "/one": linksTo("two") });
  const cwd = scratch();
  const seedsFrom = [{ file: "seeds.txt" }, { configMapKeyRef: { name: "more", key: "list" } }];
  const documents = [
    resource("CrawlProfile", "base", {
      settings: { ...web.settings, scope: { maxHops: 9 }, output: { prefix: "BASE" } },
    }),
    resource("CrawlProfile", "library", { basedOn: "base", settings: { scope: { maxHops: 1 } } }),
    { apiVersion: "v1", kind: "ConfigMap", metadata: { name: "more" }, data: { list: web.url("b.test/") } },
    { apiVersion: "v1", kind: "Namespace", metadata: { name: "archive" } },
  ];
  writeFileSync(join(cwd, "shared.yaml"), documents.map((document) => stringify(document)).join("---\n"));
  writeFileSync(join(cwd, "job.yaml"), stringify(resource("CrawlJob", "j", { profile: "library", seedsFrom })));
  writeFileSync(join(cwd, "seeds.txt"), `\ufeff# ours\r\nnot a url\r\n\r\n ${web.url("a.test/")} \r\n`, "utf16le");

  const { code, stderr } = await trawl(["run", "job.yaml", "shared.yaml", "--out", "out"], { cwd }).ended;
  expect([code, stderr]).toEqual([0, 'warning: seeds.txt line 2: skipped "not a url": it is not a URL\n']);
  expect(web.pages().sort()).toEqual(["a.test/", "a.test/one", "b.test/", "b.test/one"]);
  expect(readCrawl(join(cwd, "out")).arcs).toEqual([expect.stringContaining("/BASE-")]);
});

test("a run follows its file: paused it fetches nothing, and a bad edit changes nothing", async () => {
  const web = await startWeb({ "/": html("") });
  const job = localJob(web, ["a.test/"], {}, { state: "Paused" });
  const run = job.start();
  await expect.poll(() => run.output.stderr).toContain("or spec.state: Running, lets it go on");
  job.change({ state: "Runing" });
  await expect.poll(() => run.output.stderr).toMatch(/job\.yaml:\d+: spec\.state: expected one of/);
  expect(web.requests).toEqual([]);
  job.change({ state: "Running" });
  expect((await job.finish(run)).records).toHaveLength(4);
});

test("npm start archives the bundled site and says where", async () => {
  const cwd = scratch();
  const { code, stdout } = await start("npm", ["--prefix", ROOT, "start"], { cwd }).ended;
  expect(code).toBe(0);
  const { log } = readCrawl(join(cwd, /Archives +(\S+)\/shard-0\/arcs/.exec(stdout)[1]));
  expect(log.filter(({ status }) => status === 200)).toHaveLength(7);
});
