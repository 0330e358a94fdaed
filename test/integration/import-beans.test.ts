// Jobs of Heritrix 3 as institutions write them: each comes over as the same crawl, or is paused at the right line.
import { describe, expect, test } from "vitest";
import {
  bean,
  beans,
  crawlerBeans,
  list,
  map,
  overrides,
  ownBean,
  ref,
  rule,
  sheet,
  USUAL_RULES,
} from "../support/heritrix-jobs.ts";
import { imported } from "../support/imported-job.ts";

async function unpaused(...input) {
  const job = await imported(...input);
  expect(job.pauses).toEqual([]);
  return job;
}

const fetcher = (all) => ({ fetchHttp: bean("FetchHTTP", all, "fetchHttp") });
const ofType = (kind, decision, regex) => rule(`ContentType${kind}MatchesRegex`, { decision, regex });
const writer = (kind, shouldProcessRule) => bean(`${kind}WriterProcessor`, { shouldProcessRule });
const login = (formItems) =>
  bean("CredentialStore", {
    credentials: `<map><entry key="in">${bean("HtmlFormCredential", { domain: "a.test:443", loginUri: "/in", formItems: map(formItems) })}</entry></map>`,
  });

describe("what is not known pauses the job", () => {
  test.each([
    ["a processor", crawlerBeans({ fetching: [ownBean("Mailer")] }), /Mailer.*does not know what this class does/],
    ["a bean that runs by itself", crawlerBeans({}, ownBean("QueueReceiver")), /QueueReceiver.*does not know/],
    [
      "a property",
      crawlerBeans(fetcher({ speed: 9 })),
      /name="speed".*fetchHttp\.speed = 9.*does not know this property/,
    ],
    ["a property of another class", crawlerBeans(fetcher({ prefix: "X" })), /name="prefix".*does not know/],
    ["a rule's property", crawlerBeans({ rules: [rule("Accept", { when: "x" })] }), /name="when".*does not know/],
    [
      "an override of one",
      crawlerBeans({}, overrides("# ours", "<!-- a\nb -->", "frontier.speed=9")),
      /^frontier\.speed=9 /,
    ],
    ["an override of no bean", crawlerBeans({}, overrides("fetcher.x=1")), /^fetcher\.x=1 .*names no bean/],
    ["an override past a list's end", crawlerBeans({}, overrides("scope.rules[9].maxHops=1")), /^scope.*no item 9/],
    [
      "a file of overrides",
      crawlerBeans({}, bean("PropertyOverrideConfigurer", { location: "x.properties" })),
      /no such file/,
    ],
    ["a word for a truth value", crawlerBeans(fetcher({ ignoreCookies: "ja" })), /"ja".*true or false/],
    ["a word for a number", crawlerBeans({ rules: [rule("TooManyHops", { maxHops: "few" })] }), /"few".*a number/],
    ["a decision", crawlerBeans({ rules: [rule("MatchesRegex", { decision: "DENY" })] }), /"DENY".*one of accept/],
    ["a factory", crawlerBeans().replace('id="fetchHttp"', '$& factory-method="of"'), /factory-method/],
    ["a Spring profile", crawlerBeans({}, '<beans profile="night"/>'), /profile="night"/],
    ["a script", crawlerBeans({}, '<lang:groovy id="x"/>'), /<groovy>/],
    ["a fetcher that is off", crawlerBeans(fetcher({ enabled: false })), /FetchHTTP.*turned off/],
    ["links that nothing follows", crawlerBeans({}, bean("CandidatesProcessor")), /Candidates.*no chain has it/],
    [
      "rules where Trawl has none",
      crawlerBeans({ fetching: [bean("FetchDNS", { shouldProcessRule: rule("Reject") })] }),
      /no rules at this point/,
    ],
    ["a rule that holds itself", crawlerBeans({ rules: [ref("scope")] }), /holds itself/],
    ["a content type in the scope", crawlerBeans({ rules: [ofType("", "REJECT", "a/b")] }), /midFetchRules/],
    ["a share of the hosts", crawlerBeans({ fetching: [bean("HashCrawlMapper")] }), /spec\.replicas/],
    ["another digest", crawlerBeans(fetcher({ digestAlgorithm: "md5" })), /"md5".*SHA-1/],
    ["an address to bind", crawlerBeans(fetcher({ httpBindAddress: "192.0.2.1" })), /own address/],
    [
      "a second fetcher that differs",
      crawlerBeans({ fetching: [bean("FetchHTTP", { httpProxyHost: "b.test" })] }),
      /differs from fetchHttp/,
    ],
    [
      "an extractor after the scoping",
      crawlerBeans({ writers: [bean("WARCWriterProcessor"), bean("CandidatesProcessor"), bean("ExtractorJS")] }),
      /ExtractorJS.*no effect where/,
    ],
    [
      "a whole job that scopes no links",
      crawlerBeans({}, bean("CandidateChain")),
      /no CandidateScoper.*no CandidatesProcessor/,
    ],
    [
      "an override of a parent",
      crawlerBeans(
        { frontier: '<bean id="p" abstract="true" class="org.archive.BdbFrontier"/><bean parent="p"/>' },
        overrides("p.maxRetries=1"),
      ),
      /^p\.maxRetries=1 .*inherit/,
    ],
    [
      "a pattern that is a placeholder",
      crawlerBeans({ rules: [rule("MatchesRegex", { regex: "@TRAPS@" })] }),
      /--set TRAPS=/,
    ],
    [
      "two names in User-Agent",
      crawlerBeans({}, overrides("metadata.userAgentTemplate=TownBot/1 heritrix/3 +@OPERATOR_CONTACT_URL@")),
      /identity\.agent/,
    ],
    ["a job with no writer", crawlerBeans({ writers: [] }), /no writer/],
    [
      "a missing list",
      crawlerBeans({ rules: [rule("SurtPrefixed", { surtsSourceFile: "no.txt" })] }),
      /no file .*no\.txt/,
    ],
    [
      "a sheet that Trawl cannot apply",
      crawlerBeans(
        { writers: [ref("w")] },
        bean("WARCWriterProcessor", {}, "w"),
        sheet("s", { "w.compress": false }, "http://(test,"),
      ),
      /compress.*cannot differ/,
    ],
  ])("%s", async (_, xml, message) => expect((await imported(xml)).pauses).toEqual([expect.stringMatching(message)]));

  test("but not if nothing uses it, or it is turned off", async () => {
    const off = ownBean("Mailer", { enabled: false });
    const { notes } = await unpaused(crawlerBeans({ fetching: [off] }, ownBean("MailProcessor")));
    expect(notes).toEqual([
      expect.stringMatching(/Mailer.*turned off/),
      expect.stringMatching(/MailProcessor.*nothing/),
    ]);
  });
});

test("subclasses are read by their names, their places and their properties, and are listed", async () => {
  const job = await imported(
    crawlerBeans({
      scope: ownBean(
        "Gatekeeper",
        { rules: list(rule("SurtPrefixed"), ownBean("MyTooManyHopsDecideRule", { maxHops: 2 })) },
        "scope",
      ),
      metadata: ownBean(
        "About",
        { operatorContactUrl: "http://example.org/us", operator: "Ann", organization: "Town", audience: "All" },
        "about",
      ),
      disposition: ownBean("Pacer", { minDelayMs: 9000 }, "disposition"),
      writers: [ownBean("SpecialWriter")],
    }),
  );
  expect(job.inScope("a.test/ LL", "a.test/ LLL", "b.test/")).toEqual(["a.test/ LL"]);
  expect(job.at("a.test/")).toMatchObject({
    identity: { contactUrl: "http://example.org/us", operator: "Ann", organization: "Town", audience: "All" },
    politeness: { minDelay: 9000 },
    written: ["WARC"],
  });
  expect(job.pauses.map((line) => /example\.(\w+).*Heritrix's (\w+)/.exec(line).slice(1).join(" ")).sort()).toEqual([
    "About CrawlMetadata",
    "Gatekeeper DecideRuleSequence",
    "MyTooManyHopsDecideRule TooManyHopsDecideRule",
    "Pacer DispositionProcessor",
    "SpecialWriter WARCWriterProcessor",
  ]);
});

test.each([
  ["one format", "WARC", [["WARC"], ["WARC"], ["WARC"]]],
  ["two formats", "ARC", [["ARC"], ["WARC"], ["WARC"]]],
])("two writers of %s share the downloads", async (_, format, written) => {
  const writers = [
    writer(format, ofType("Not", "REJECT", "video/.*")),
    writer("WARC", ofType("", "REJECT", "video/.*")),
  ];
  const job = await unpaused(crawlerBeans({ writers }));
  expect(["video/mp4", "text/html", "image/png"].map((type) => job.at("a.test/", type).written)).toEqual(written);
});

test("what no writer takes is not written", async () => {
  const only = (regex) => bean("DecideRuleSequence", { rules: list(rule("Reject"), ofType("", "ACCEPT", regex)) });
  const job = await unpaused(
    crawlerBeans({ writers: [writer("WARC", only("video/.*")), writer("WARC", only("Text/.*"))] }),
  );
  expect(["video/mp4", "text/html", "image/png"].map((type) => job.at("a.test/", type).written.length)).toEqual([
    1, 1, 0,
  ]);
});

test("overrides reach into lists, maps and beans that Heritrix makes itself, also from a file", async () => {
  const job = await unpaused(
    crawlerBeans(
      { rules: [...USUAL_RULES, rule("MatchesListRegex", { decision: "REJECT", regexList: list(".*/a") })] },
      overrides(
        "scope.rules[2].maxHops=3",
        "scope.rules[4].regexList[1]=.*/b",
        "fetchHttp.acceptHeaders[1]=Accept-Language: da",
      ),
      '<context:property-override location="file:more.properties"/>',
    ),
    { "more.properties": "disposition.maxDelayMs : 40000\n" },
  );
  expect(job.inScope("a.test/ LLL", "a.test/ LLLL", "a.test/a", "a.test/b")).toEqual(["a.test/ LLL"]);
  expect(job.at("a.test/")).toMatchObject({
    fetch: { headers: { "Accept-Language": "da" } },
    politeness: { maxDelay: 40_000 },
  });
});

test("parents, aliases, lists that are beans, imports and later definitions count as they do in Spring", async () => {
  const job = await unpaused(
    crawlerBeans(
      { rules: [...USUAL_RULES, '<bean parent="rejecting"><property name="regexList" ref="traps"/></bean>'] },
      rule("MatchesListRegex", { decision: "REJECT" }, "rejecting").replace("<bean", '<bean abstract="true"'),
      '<alias name="list" alias="traps"/><import resource="${MORE:more.xml}"/>',
    ),
    {
      "more.xml": beans(
        `<bean id="list" class="java.util.ArrayList"><constructor-arg>${list(".*/trap")}</constructor-arg></bean>`,
        '<bean id="frontier" class="org.archive.BdbFrontier" p:maxRetries="4"/>',
      ),
    },
  );
  expect([job.inScope("a.test/x", "a.test/trap"), job.settings.retry.max]).toEqual([["a.test/x"], 4]);
});

describe("placeholders", () => {
  const withRetries = (value, ...more) =>
    crawlerBeans({ frontier: bean("BdbFrontier", { maxRetries: value }, "frontier") }, ...more);
  const defining = bean("PropertyPlaceholderConfigurer", { properties: "<value>A=${B}\nB=4</value>" });

  test.each([
    ["${N:4}"],
    ["${N:${M:4}}"],
    ["#{systemEnvironment['N'] ?: 4}"],
    ["#{ systemProperties['N'] ?: systemEnvironment['M'] ?: '4' }"],
    ["#{2 * 2}"],
    ["${A}", defining],
  ])("%s has its default", async (...input) =>
    expect((await unpaused(withRetries(...input))).settings.retry.max).toBe(4),
  );

  test.each(["${N_1}", "%{N_1}", "#{systemEnvironment['N_1']}", "@@N_1@@", "{{ N_1 }}"])(
    "%s needs --set",
    async (value) => {
      expect((await imported(withRetries(value))).pauses).toEqual([
        expect.stringMatching(/maxRetries.*--set N_1=VALUE/),
      ]);
    },
  );

  test.each([
    "${N_1}",
    "${N_1:4}",
    "%{N_1}",
    "#{systemEnvironment['N_1'] ?: 4}",
    "@@N_1@@",
    "{{ N_1 }}",
    "$N_1",
    "N_1",
  ])("%s takes --set", async (value) =>
    expect((await unpaused(withRetries(value), { set: { N_1: "7" } })).settings.retry.max).toBe(7),
  );

  test("a default can be a folder, or true", async () => {
    const seeds = bean("TextSeedModule", { textSource: bean("ConfigFile", { path: "${JOB_DIR:.}/seeds.txt" }) });
    const job = await unpaused(
      crawlerBeans({ seeds, ...fetcher({ ignoreCookies: "#{systemEnvironment['X'] ?: true}" }) }),
    );
    expect([job.seeds, job.settings.fetch.cookies]).toEqual([["http://a.test/"], false]);
    expect(job.notes).toEqual([expect.stringContaining("| JOB_DIR |"), expect.stringContaining("| X |")]);
  });

  test("one between elements stands for XML", async () => {
    const xml = crawlerBeans({
      rules: [
        ...USUAL_RULES,
        rule("MatchesListRegex", { decision: "REJECT", regexList: "<list><value>.*/a</value>\n%{TRAPS}\n</list>" }),
      ],
    });
    expect((await imported(xml)).pauses).toEqual([expect.stringMatching(/^%\{TRAPS\} .*--set TRAPS=VALUE/)]);
    expect((await imported(xml, { set: { TRAPS: ".*/b" } })).pauses).toEqual([
      expect.stringContaining("Give --set XML"),
    ]);
    const job = await unpaused(xml, { set: { TRAPS: "<value>.*/b</value>" } });
    expect(job.inScope("a.test/a", "a.test/b", "a.test/c")).toEqual(["a.test/c"]);
  });
});

describe("quotas", () => {
  const withPolicy = (policy, all) =>
    crawlerBeans(
      { fetching: [ref("quota")], frontier: bean("BdbFrontier", { queueTotalBudget: 70 }, "frontier") },
      bean("QuotaEnforcer", { hostMaxFetchSuccesses: 90, groupMaxFetchResponses: 80, groupMaxAllKb: 2 }, "quota"),
      bean(`${policy}QueueAssignmentPolicy`, all),
      sheet("free", { "quota.groupMaxAllKb": -1 }, "http://(test,big,"),
    );

  test("on queues by domain are for each domain, and so is the delay", async () => {
    const job = await unpaused(withPolicy("AssignmentLevelSurt"));
    expect(job.at("a.test/")).toMatchObject({
      quotas: { perHost: { documents: 90, bytes: 0 }, perDomain: { documents: 70, bytes: 2048 } },
      politeness: { byDomain: true },
    });
    expect([job.job.partitionBy, job.at("big.test/").quotas.perDomain]).toEqual([
      "Domain",
      { documents: 70, bytes: 0 },
    ]);
  });

  test("on queues by host give the lowest", async () => {
    const job = await unpaused(withPolicy("Hostname"));
    expect([job.at("a.test/").quotas.perHost, job.job.partitionBy]).toEqual([
      { documents: 70, bytes: 2048 },
      undefined,
    ]);
  });

  test.each([["IP"], ["Bucket"], ["Hostname", { parallelQueues: 3 }], ["Hostname", { forceQueueAssignment: "all" }]])(
    "on other queues pause the job (%s, %o)",
    async (...policy) => expect((await imported(withPolicy(...policy))).pauses.join()).toMatch(/quota|budget/),
  );
});

describe("a form's login", () => {
  test.each([
    ["username", "password", { login: "Log in", username: "ann", password: "s3cret" }],
    ["user", "pw", { login: "Anmelden", user: "ann", pw: "s3cret", remember_password: "on" }],
    ["login", "pass", { commit: "Go on", login: "ann", pass: "s3cret", csrf_token: "abc" }],
    ["autor", "password", { login: "Log ind", autor: "ann", password: "s3cret" }],
    ["name", "pass", { name: "ann", pass: "s3cret", form_id: "user_login", op: "Log in", lang: "en" }],
    ["brugernavn", "kodeord", { loginKnap: "Log ind", brugernavn: "ann", kodeord: "s3cret" }],
    ["user[email]", "user[password]", { user_type: "staff", "user[email]": "ann", "user[password]": "s3cret" }],
  ])("has %s and %s", async (usernameField, passwordField, items) => {
    const { settings, secrets } = await unpaused(crawlerBeans({}, login(items)));
    expect(settings.credentials).toMatchObject([{ server: "https://a.test", form: { usernameField, passwordField } }]);
    expect(secrets[0].stringData).toEqual({ username: "ann", password: "s3cret" });
  });

  test.each([
    { login: "Kirjaudu", nick: "ann", pass: "s3cret" },
    { user: "ann", geheim: "s3cret", showPassword: "false", passive: "always" },
    { user: "ann", pass: "other", pin: "s3cret" },
    { user: "ann", pin: "s3cret" },
  ])("that is in doubt pauses the job, and shows no password (%#)", async (items) => {
    const { settings, pauses } = await imported(crawlerBeans({}, login(items)));
    expect(pauses).toEqual([expect.stringMatching(/cannot be told|a second secret/)]);
    expect(JSON.stringify([settings, pauses.map((line) => line.split(" | ").slice(1))])).not.toContain("s3cret");
  });
});

describe("the scope", () => {
  const [reject, surts] = USUAL_RULES;

  test("keeps the limit on guesses wherever the transclusion rule stands", async () => {
    const transclusion = rule("Transclusion", { maxTransHops: 3, maxSpeculativeHops: 0 });
    const job = await unpaused(crawlerBeans({ rules: [reject, surts, rule("PathologicalPath"), transclusion] }));
    expect(job.inScope("b.test/ LEE", "b.test/ LXLE", "b.test/ LX", "b.test/ LXE")).toEqual([
      "b.test/ LEE",
      "b.test/ LXLE",
    ]);
  });

  test("follows not even a redirect out without one", async () => {
    const job = await unpaused(crawlerBeans({ rules: [reject, surts] }));
    expect(job.inScope("b.test/ LR", "a.test/ LR")).toEqual(["a.test/ LR"]);
  });

  test("goes one hop off with alsoCheckVia", async () => {
    const job = await unpaused(crawlerBeans({ rules: [reject, rule("SurtPrefixed", { alsoCheckVia: true })] }));
    expect(job.inScope("b.test/ L a.test/", "b.test/ L b.test/", "a.test/")).toEqual(["b.test/ L a.test/", "a.test/"]);
  });

  test("reads the lines of the seeds as Heritrix 3 does", async () => {
    const rules = [...USUAL_RULES, rule("SurtPrefixed", { decision: "REJECT", seedsAsSurtPrefixes: false })];
    const lines = "a.test\nhttp://b.test/, http://c.test/ # two\n+d.test\n-http://a.test/old/page\n";
    const job = await unpaused(crawlerBeans({ rules }), { "seeds.txt": lines });
    expect(job.inScope("sub.a.test/", "a.test/old/other", "a.test/new", "c.test/", "sub.d.test/")).toEqual([
      "a.test/new",
      "c.test/",
      "sub.d.test/",
    ]);
    expect((await imported(crawlerBeans(), { "seeds.txt": "a.test\nsftp://b.test/" })).pauses).toEqual([
      expect.stringMatching(/^sftp:.*cannot be crawled/),
    ]);
  });

  test("has prefixes that ignore letter case", async () => {
    const job = await unpaused(crawlerBeans(), { "seeds.txt": "http://a.test/News/\n+http://(test,b,)/about/" });
    expect(job.inScope("a.test/news/1", "b.test/About/", "b.test/")).toEqual(["a.test/news/1", "b.test/About/"]);
  });

  test("lets a listed seed pass a rule, unless every URI is checked again", async () => {
    const rules = [...USUAL_RULES, rule("MatchesRegex", { decision: "REJECT", regex: ".*/" })];
    expect((await unpaused(crawlerBeans({ rules }))).inScope("a.test/ ", "a.test/b/")).toEqual(["a.test/ "]);
    const checked = await imported(crawlerBeans({ rules, fetching: [bean("Preselector", { recheckScope: true })] }));
    expect(checked.pauses).toEqual([expect.stringContaining("reject every seed")]);
  });

  test("takes thousands of patterns", async () => {
    const patterns = Array.from({ length: 2000 }, (_, n) => `${n % 2 ? "(?i)" : ""}.*/trap${n}`);
    const job = await unpaused(
      crawlerBeans({
        rules: [...USUAL_RULES, rule("MatchesListRegex", { decision: "REJECT", regexList: list(...patterns) })],
      }),
    );
    expect(job.inScope("a.test/trap0", "a.test/TRAP0", "a.test/TRAP1999", "a.test/trap2000")).toEqual([
      "a.test/TRAP0",
      "a.test/trap2000",
    ]);
  });
});

test("sheets can replace a list, turn a rule off, and undo a shorter prefix's sheet", async () => {
  const job = await unpaused(
    crawlerBeans(
      { rules: [rule("Accept"), ref("hops"), ref("traps")] },
      rule("TooManyHops", { maxHops: 1 }, "hops"),
      rule("MatchesRegex", { decision: "REJECT", regex: ".*/a" }, "traps"),
      sheet("wide", { "traps.regex": ".*/b", "metadata.robotsPolicyName": "robotsTxtOnly" }, "http://(test,b,"),
      sheet("deep", { "hops.enabled": false, "metadata.robotsPolicyName": "obey" }, "http://(test,b,sub,"),
    ),
  );
  const asked = ["a.test", "b.test", "sub.b.test"].flatMap((host) => [`${host}/a`, `${host}/b`, `${host}/ LL`]);
  expect(job.inScope(...asked)).toEqual(["a.test/b", "b.test/a", "sub.b.test/a", "sub.b.test/ LL"]);
  expect(["a.test/", "b.test/", "sub.b.test/"].map((url) => job.at(url).robots.metaTags)).toEqual([true, false, true]);
});

test("a robots policy counts only if it is chosen", async () => {
  const policy = bean("CustomRobotsPolicy", { customRobots: bean("ConfigString", { value: "User-agent: *" }) }, "ours");
  const robots = async (...more) => (await unpaused(crawlerBeans({}, policy, ...more))).at("a.test/").robots;
  expect((await robots()).policy).toBe("Obey");
  expect(await robots(overrides("metadata.robotsPolicyName=ours"))).toMatchObject({
    policy: "Custom",
    custom: "User-agent: *",
  });
});

test("extractors keep their switches, and scripts in pages are told from those in files", async () => {
  const html = bean(
    "ExtractorHTML",
    { extractJavascript: false, treatFramesAsEmbedLinks: false, extractValueAttributes: false },
    "extractorHtml",
  );
  const implied = bean("ExtractorImpliedURI", { regex: "(.*)/thumb/(.*)", format: "$1/full/$2" });
  const job = await unpaused(crawlerBeans({ extractorHtml: html, fetching: [bean("ExtractorJS"), implied] }));
  expect(job.at("a.test/")).toMatchObject({
    extract: {
      framesAsEmbeds: false,
      formValues: false,
      impliedLinks: [{ match: "(.*)/thumb/(.*)", replace: "$1/full/$2" }],
    },
    extractors: ["html", "css", "ftpListings"],
  });
  expect(job.at("a.test/a.js", "text/javascript").extractors).toEqual(["html", "javascript", "ftpListings"]);
});

test("FTP's limits are not HTTP's", async () => {
  const job = await unpaused(
    crawlerBeans({ ...fetcher({ maxLengthBytes: 2048 }), fetching: [bean("FetchFTP", { maxLengthBytes: 10 })] }),
  );
  expect(["a.test/", "ftp://a.test/"].map((url) => job.at(url).fetch.maxLength)).toEqual([2048, 10]);
});

test("a form on HTTPS is never sent in the clear", async () => {
  const xml = crawlerBeans({}, login({ user: "ann", pass: "s3cret" }))
    .replace(":443", "")
    .replace('"/in"', '"https://a.test/in"');
  const { settings } = await unpaused(xml, { "seeds.txt": "https://a.test/" });
  expect(settings.credentials[0].server).toBe("https://a.test");
  expect((await imported(xml)).pauses).toEqual([expect.stringContaining("Make the seed https")]);
});

test("the lowest time limit holds, and a record is written if any writer writes it", async () => {
  const job = await unpaused(
    crawlerBeans(
      {
        fetching: [bean("RuntimeLimitEnforcer")],
        writers: [bean("WARCWriterProcessor"), bean("WARCWriterProcessor", { writeRequests: false, compress: false })],
      },
      bean("CrawlLimitEnforcer", { maxTimeSeconds: 0 }),
    ),
  );
  expect(job.at("a.test/")).toMatchObject({
    limits: { duration: 86_400_000 },
    output: { compress: true, warc: { requests: true } },
  });
});

test("a sheet can be for hundreds of folders on one host", async () => {
  const prefixes = Array.from({ length: 300 }, (_, n) => `http://(test,a,)/${n}/`);
  const job = await unpaused(crawlerBeans({}, sheet("slow", { "disposition.minDelayMs": 9000 }, ...prefixes)));
  expect(["a.test/299/x", "a.test/300/x"].map((url) => job.at(url).politeness.minDelay)).toEqual([9000, 3000]);
});

test.each([
  ["Mozilla/5.0 (X11; Linux) Town-Harvester/2 (+@OPERATOR_CONTACT_URL@)", "Town-Harvester"],
  ["Mozilla/5.0 (compatible; town_bot +@OPERATOR_CONTACT_URL@) Firefox/57", "town_bot"],
  ["townie/@VERSION@ (+@OPERATOR_CONTACT_URL@)", "townie"],
])("%s is %s to robots.txt", async (template, agent) => {
  const { settings } = await unpaused(crawlerBeans({}, overrides(`metadata.userAgentTemplate=${template}`)));
  expect(settings.identity.agent).toBe(agent);
});

test("a line of the seeds with several words gives its URLs, and is listed", async () => {
  const lines = ["http://a.test/a b.pdf", "b.test c.test", "Town www.d.test", "http://e.test/ the town", "Our seeds"];
  const { seeds, notes } = await unpaused(crawlerBeans(), { "seeds.txt": lines.join("\n") });
  expect(seeds).toEqual(["http://a.test/a%20b.pdf", "b.test/", "c.test/", "www.d.test/", "http://e.test/"]);
  expect(notes.filter((note) => note.includes("several words")).map((note) => note.split(" | ")[0])).toEqual(lines);
});

test("a module with two faults is listed for both", async () => {
  const own = ownBean("MyContentTypeMatchesRegexDecideRule", { decision: "REJECT", regex: "a/b" });
  expect((await imported(crawlerBeans({ rules: [...USUAL_RULES, own] }))).pauses).toEqual([
    expect.stringContaining("reads it as"),
    expect.stringContaining("midFetchRules"),
  ]);
});

test("a sheet's change of what the whole job shares is listed", async () => {
  const changes = sheet("s", { "saving.checkpointIntervalMinutes": 5 }, "http://(test,");
  const { notes } = await unpaused(crawlerBeans({}, bean("CheckpointService", {}, "saving"), changes));
  expect(notes).toEqual([expect.stringContaining("spec.checkpoint cannot differ")]);
});

test("the last of thousands of seeds passes a - line, as the first would", async () => {
  const rules = [...USUAL_RULES, rule("SurtPrefixed", { decision: "REJECT", seedsAsSurtPrefixes: false })];
  const lines = [...Array.from({ length: 2001 }, (_, n) => `http://s${n}.test/`), "-http://s2000.test/"];
  const job = await unpaused(crawlerBeans({ rules }), { "seeds.txt": lines.join("\n") });
  expect(job.inScope("s2000.test/ ", "s2000.test/x")).toEqual(["s2000.test/ "]);
});

test.each([
  ["a rule", { rules: [...USUAL_RULES, ref("%{MORE}")] }],
  ["a processor", { fetching: [ref("%{MORE}")] }],
])("a placeholder in the place of %s is listed once", async (_, parts) => {
  expect((await imported(crawlerBeans(parts))).pauses).toEqual([expect.stringContaining("--set MORE=VALUE")]);
});

test("a listed value hides its logins, however long it is", async () => {
  const mirrors = `ann:s3cret@a.test http://token@b.test/ ${"a:".repeat(50_000)}`;
  const { pauses } = await imported(crawlerBeans(fetcher({ mirrors })));
  expect(pauses).toEqual([expect.stringContaining("| fetchHttp.mirrors = …@a.test http://…@b.test/ a:a:")]);
});
