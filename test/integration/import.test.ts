import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { importConfiguration } from "../../cli/heritrix/import-configuration.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { commands } from "../support/commands.ts";
import { readCrawl } from "../support/crawl-output.ts";
import { bean, beans, list, map, object, orderXml, PUBLIC_CONFIGURATIONS, values } from "../support/heritrix-jobs.ts";
import { saved } from "../support/imported-job.ts";
import { crawl } from "../support/local-crawl.ts";
import { ROOT } from "../support/processes.ts";
import { DATA, testWithData } from "../support/public-data.ts";
import { scratch } from "../support/scratch.ts";
import { linksTo, startWeb } from "../support/test-web.ts";

const cli = commands();
const regexRule = (regexp) => object("no", "MatchesRegExpDecideRule", values({ decision: "REJECT", regexp }));
const LOGIN = object(
  "login",
  "Rfc2617Credential",
  values({ "credential-domain": "DOMAIN", realm: "members", login: "ann", password: "s3cret" }),
);

testWithData.each(Object.entries(PUBLIC_CONFIGURATIONS))(
  "%s keeps its politeness, limits and scope",
  (file, settings) => {
    const { profile, omissions } = importConfiguration(`${DATA}/heritrix-files/${file}`);
    expect(profile.spec.settings).toMatchObject(settings);
    expect(omissions.filter(({ grave }) => grave)).toEqual([]);
  },
);

testWithData("the shipped profile is Heritrix 3's default job", () => {
  const { settings } = parse(readFileSync(`${ROOT}examples/heritrix-profile.yaml`, "utf8")).spec;
  expect(settingsSchema.parse(settings)).toEqual(
    settingsSchema.parse(importConfiguration(`${DATA}/heritrix-files/heritrix3-default.cxml`).profile.spec.settings),
  );
});

test("an order.xml runs as it is, and crawls what its YAML does", async () => {
  const web = await startWeb(({ path, headers }) => {
    if (path === "/") return linksTo("/1", "/a+b/7", "/members");
    if (path === "/members" && headers.authorization !== `Basic ${btoa("ann:s3cret")}`)
      return { status: 401, headers: { "www-authenticate": 'Basic realm="members"' } };
    return /^\/\d$/.test(path) ? linksTo(`/${Number(path[1]) + 1}`) : { body: "leaf" };
  });
  const origin = `127.0.0.1:${web.port}`;
  const more = object(
    "credential-store",
    "CredentialStore",
    `<map name="credentials">${LOGIN.replace("DOMAIN", origin)}</map>`,
  );
  const order = saved({
    "order.xml": orderXml({ rules: regexRule(".*\\Qa+b\\E/\\p{Digit}"), more }),
    "seeds.txt": `# ours\r\nhttp://${origin}/ the town hall\r\n`,
  });
  const [direct, yaml, second] = [scratch(), scratch(), scratch()];
  const run = await cli.start(["run", order, "--out", direct]).ended;
  expect(run).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/machinery:\n.*order\.xml:4: controller\.bdb-cache-percent = 60/),
  });
  const { urls, arcs, line } = readCrawl(direct);
  expect(urls).toEqual(["", "1", "2", "members", "robots.txt"].map((path) => `http://${origin}/${path}`));
  expect([line(`http://${origin}/members`).status, arcs[0]]).toEqual([
    200,
    expect.stringMatching(/\/CITY-.*\.arc\.gz$/),
  ]);
  expect(web.requests[0].headers["user-agent"]).toBe("Mozilla/5.0 (compatible; citybot/2 +http://example.org/bot)");

  const told = await cli.start(["import", order, "--out", yaml]).ended;
  const files = ["profile.yaml", "job.yaml", "secrets.yaml"].map((name) => join(yaml, name));
  expect(
    [told.stdout + told.stderr, ...files.map((file) => readFileSync(file, "utf8"))].map((text) =>
      text.includes("s3cret"),
    ),
  ).toEqual([false, false, false, true]);
  expect(statSync(files[2]).mode & 0o77).toBe(0);
  expect(parse(readFileSync(files[1], "utf8")).metadata.name).toBe("stadte-2008");
  await cli.text("run", ...files, "--out", second);
  expect(readCrawl(second).urls).toEqual(urls);
  expect(await cli.refusal("import", order, "--out", yaml)).toContain("profile.yaml: is there already");
});

test("overrides and refinements keep their places", () => {
  const changed = (inner) => `<crawl-settings><meta/>${inner}</crawl-settings>`;
  const frontier = (all) => `<controller><object name="frontier">${values(all)}</object></controller>`;
  const refinement = (name, limits) =>
    `<refinement-list><refinement><reference>${name}</reference><limits>${limits}</limits></refinement></refinement-list>`;
  const rules = `<object name="hops">${values({ "max-hops": 9 })}</object>${regexRule(".*/old/.*")}`;
  const { profile, omissions } = importConfiguration(
    saved({
      "order.xml": orderXml({ refinements: refinement("night", '<timespan from="2200" to="0600"/>') }),
      "seeds.txt": "example.org",
      "settings/_refinements/night.xml": changed(frontier({ "min-delay-ms": 100 })),
      "settings/org/settings.xml": changed(
        `<object name="HTML">${values({ enabled: false })}</object><controller>${values({ "max-toe-threads": 1 })}</controller>`,
      ),
      "settings/org/example/settings.xml": changed(
        `${refinement("tls", "<portnumber>443</portnumber>")}<object name="scope"><object name="decide-rules"><map name="rules">${rules}</map></object></object>`,
      ),
      "settings/org/example/_refinements/tls.xml": changed(frontier({ "delay-factor": 9 })),
    }),
  );
  expect(profile.spec.settings.refinements).toEqual([
    { when: { timeOfDay: { from: "22:00", to: "06:00" } }, settings: { politeness: { minDelay: "100ms" } } },
  ]);
  expect(profile.spec.settings.overrides).toEqual([
    { domain: "org", settings: { extract: expect.objectContaining({ html: false }) } },
    {
      domain: "example.org",
      settings: { scope: { maxHops: 9, rules: [{ decision: "Reject", uriMatches: ".*/old/.*" }] } },
      refinements: [{ when: { ports: [443] }, settings: { politeness: { delayFactor: 9 } } }],
    },
  ]);
  expect(omissions.at(-1)).toMatchObject({
    setting: "controller.max-toe-threads = 1",
    reason: expect.stringContaining("fetch.concurrency cannot differ within a job"),
  });
});

test("beans keep their property overrides, sheets, filters and logins, and all else is listed", () => {
  const association = (kind, all, ...sheets) =>
    bean(`${kind}SheetAssociation`, { ...all, targetSheetNames: list(...sheets) });
  const writer = bean("WARCWriterChainProcessor", {
    shouldProcessRule: bean("NotMatchesRegexDecideRule", { decision: "REJECT", regex: "(?i).*\\.html" }),
  });
  const form = bean("HtmlFormCredential", {
    domain: "example.org",
    loginUri: "http://example.org/in",
    formItems: map({ user: "ann", pass: "s3cret", go: "1" }),
  });
  const { profile, job, seeds, secrets, omissions } = importConfiguration(
    saved({
      "crawler-beans.cxml": beans(
        bean("PropertyOverrideConfigurer", {
          properties: "<value>disposition.minDelayMs = 1500\nseeds.textSource.value=a.test\\n-a.test/private</value>",
        }),
        bean("TextSeedModule", { textSource: bean("ConfigString") }, "seeds"),
        bean(
          "DecideRuleSequence",
          { rules: list(bean("AcceptDecideRule"), bean("TooManyHopsDecideRule", { maxHops: 3, colour: "red" })) },
          "scope",
        ),
        bean("DispositionProcessor", { minDelayMs: 1 }, "disposition"),
        bean("ExtractorPDF", {}, "unchained"),
        bean(
          "DispositionChain",
          { processors: list(writer, '<ref bean="disposition"/>', bean("ScriptedProcessor")) },
          "chain",
        ),
        bean("CredentialStore", { credentials: `<map><entry key="in">${form}</entry></map>` }, "store"),
        bean("CheckpointService", { checkpointIntervalMinutes: 360 }, "checkpoints"),
        bean("Sheet", { map: map({ "disposition.delayFactor": 10 }) }, "polite"),
        bean("Sheet", { map: map({ "disposition.forceRetire": true }) }, "retire"),
        association("SurtPrefixes", { surtPrefixes: list("http://(org,example,") }, "polite"),
        association("SurtPrefixes", { surtPrefixes: list("http://(org,example,)/trap/") }, "retire"),
        association("DecideRuled", { rules: bean("MatchesRegexDecideRule", { regex: ".*\\?.*" }) }, "polite"),
      ),
    }),
    "beans",
  );
  const polite = { politeness: { delayFactor: 10 } };
  expect(profile.spec.settings).toMatchObject({
    politeness: { minDelay: "1500ms" },
    scope: { preset: "Broad", maxHops: 3, maxTransHops: 0 },
    extract: { pdf: false, html: false },
    output: { formats: ["WARC"], rules: [{ decision: "Reject", uriMatches: "(?i).*\\.html", not: true }] },
    credentials: [
      {
        server: "example.org",
        secretName: "beans-login-1",
        form: { action: "/in", usernameField: "user", passwordField: "pass", fields: { go: "1" } },
      },
    ],
    refinements: [{ when: { uriMatches: ".*\\?.*" }, settings: polite }],
    overrides: [
      {
        domain: "example.org",
        settings: polite,
        refinements: [
          {
            when: { underPrefixes: { list: ["http://(org,example,)/trap/"] } },
            settings: { scope: { rules: [{ decision: "Reject", always: true }] } },
          },
          { when: { uriMatches: ".*\\?.*" }, settings: polite },
        ],
      },
    ],
  });
  expect([seeds, job.spec.checkpoint, secrets[0].stringData]).toEqual([
    ["a.test/"],
    { every: "6h" },
    { username: "ann", password: "s3cret" },
  ]);
  expect(JSON.stringify([profile, omissions])).not.toContain("s3cret");
  expect(omissions.map(({ setting, grave }) => [setting, grave])).toEqual([
    ["ScriptedProcessor", true],
    ["TooManyHopsDecideRule.colour = red", true],
    ["a.test", false],
    ["-a.test/private", false],
    ["unchained (ExtractorPDF)", false],
  ]);
});

test("a rule that cannot be carried over is named, keeps a run from starting, and pauses the imported job", async () => {
  const order = saved({
    "order.xml": orderXml({ rules: regexRule(".*+/x") + object("own", "BeanShellDecideRule") }),
    "seeds.txt": `http://127.0.0.1:${(await startWeb({})).port}/`,
  });
  expect(await cli.refusal("run", order, "--out", scratch())).toMatch(
    /a possessive quantifier \(\*\+\)[^]*order\.xml:\d+: no\.regexp = [^]*no such rule[^]*own \(BeanShellDecideRule\)/,
  );
  expect(await cli.text("import", order)).toContain("state: Paused");
});

test("--set fills placeholders, and refuses a name that the job does not have", async () => {
  const order = saved({ "order.xml": orderXml().replace(">500<", ">${MOST}<"), "seeds.txt": "a.test" });
  const [unset, set, mistyped] = await Promise.all([
    cli.start(["import", order]).ended,
    cli.text("import", order, "--set", "MOST=7"),
    cli.refusal("import", order, "--set", "MOTS=7"),
  ]);
  expect(unset.stdout).toContain("state: Paused");
  expect(unset.stderr).toMatch(/Import with --set MOST=VALUE:\n.*order\.xml:3: controller\.max-document-download/);
  expect([set.includes("documents: 7"), set.includes("Paused")]).toEqual([true, false]);
  expect(mistyped).toMatch(/--set MOTS: .*order\.xml has no placeholder of that name/);
});

test.each([
  ["<crawl-order>\n<controller></crawl-order>", /order\.xml:2: Missing end tag/],
  ["<html/>", /is neither an order\.xml nor a crawler-beans\.cxml/],
  [`<!DOCTYPE a [<!ENTITY b SYSTEM "seeds.txt">]>\n<beans>&b;</beans>`, /order\.xml:2: Named entity isn't defined/],
  ["<a>".repeat(200) + "</a>".repeat(200), /nested more than 100 deep/],
  ["<a>".repeat(1e6), /nested more than 100 deep/],
  [beans(bean("FetchChain", { processors: list('<ref bean="none"/>') })), /order\.xml:2: there is no bean named none/],
])("bad XML is refused with its place (%#)", (xml, message) => {
  expect(() => importConfiguration(saved({ "order.xml": xml }))).toThrow(message);
});

test("a crawl follows implied links, and takes frames and forms as the job says", async () => {
  const web = await startWeb({
    "a.test/": {
      headers: { "content-type": "text/html" },
      body: `<img src="/thumb/1.png"><iframe src="/frame"></iframe><select><option value="/option.html"></select>`,
    },
  });
  const impliedLinks = [
    { match: "(.*)/thumb/(.*)", replace: "$1/full/$2" },
    { match: ".*/thumb/.*", replace: "http://[broken/" },
  ];
  const { urls, line, out } = await crawl(web, ["a.test/"], {
    extract: { impliedLinks, framesAsEmbeds: false, formValues: false },
  });
  expect(["a.test/full/1.png", "a.test/frame"].map((url) => line(web.url(url)).hops)).toEqual(["I", "L"]);
  expect(urls).not.toContain(web.url("a.test/option.html"));
  expect(readFileSync(join(out, "shard-0/logs/uri-errors.log"), "utf8")).toContain("[broken");
});
