import { Script } from "node:vm";
import { expect, test, vi } from "vitest";
import { settingsSchema } from "../../crds/settings.ts";
import { rulebook } from "../../test/support/rulebook.ts";
import { Subject } from "../scope/subject.ts";

const at = (time) => Date.parse(`2020-01-01T${time}Z`);
const subject = ({ url = "http://a.test/", hops = "L", time = "12:00", type, status = 200, ...more }) =>
  new Subject({ url, hops, ...more }, type && { mediaType: type, status }, at(time));
const url = (text) => ({ url: `http://${text}` });

test.each([
  [{ uriMatches: "(?i).*/A" }, url("a.test/a"), url("a.test/ab")],
  [{ viaMatches: ".*/from" }, { via: "http://a.test/from" }, {}],
  [{ hopPathMatches: ".*X" }, { hops: "LX" }, { hops: "XL" }],
  [{ underPrefixes: { list: ["+http://(test,b,)/d", "org"] } }, url("x.org/"), url("b.test/e")],
  [{ underPrefixes: { seeds: true } }, url("www.a.test/d/x"), url("www.a.test/x")],
  [{ onHosts: { seeds: true } }, url("www.a.test:81/x"), url("a.test/d/")],
  [{ onHosts: { list: ["B.test"] } }, { url: "dns:b.test" }, url("x.b.test/")],
  [{ onDomains: { seeds: true } }, url("img.a.test/"), url("aa.test/")],
  [{ onDomains: { list: ["bücher.test"] } }, url("x.xn--bcher-kva.test/"), url("bucher.test/")],
  [{ fileTypes: ["Image", "Video"] }, url("a.test/x.JPG?w=1"), url("a.test/x.mp3?x.jpg")],
  [{ schemes: ["ftp"] }, { url: "ftp://a.test/" }, {}],
  [{ ports: [443] }, { url: "https://a.test/" }, { url: "https://a.test:444/" }],
  [{ hopsOver: 2 }, { hops: "LEE" }, { hops: "LL" }],
  [{ linkHopsOver: 2 }, { hops: "LELL" }, { hops: "LLEEE" }],
  [{ transcludedWithin: 1 }, { hops: "LERR" }, { hops: "LEE" }],
  [{ pathDepthOver: 2 }, url("a.test/1/2/"), url("a.test/1/2")],
  [{ pathRepeatsOver: 1 }, url("a.test/a/b/a/b/"), url("a.test/a/b/a/b")],
  [{ prerequisite: true }, { hops: "LP" }, { hops: "PM" }],
  [{ seed: false }, {}, { seed: true }],
  [{ timeOfDay: { from: "02:00", to: "06:00" } }, { time: "02:00" }, { time: "06:00" }],
  [{ timeOfDay: { from: "22:00", to: "06:00" } }, { time: "00:30" }, { time: "21:59" }],
  [{ contentTypeMatches: "text/.*" }, { type: "text/html" }, { type: "image/png" }],
  [{ statuses: [200], hopsOver: 0 }, { type: "a/b" }, { type: "a/b", hops: "" }],
])("%j, and its opposite", async (conditions, yes, no) => {
  const rules = await rulebook(
    { output: { rules: [false, true].map((not) => ({ decision: "Reject", ...conditions, not })) } },
    ["www.a.test/d/"],
  );
  const holding = (facts) => rules.base.output.rules.map((rule) => rules.holds(rule, subject(facts)));
  expect([...holding(yes), ...holding(no)]).toEqual([true, false, false, true]);
});

test("overrides go down the domains, each with its refinements, over the job's own refinements", async () => {
  const delay = (minDelay) => ({ politeness: { minDelay } });
  const night = { timeOfDay: { from: "02:00", to: "06:00" } };
  const rules = await rulebook({
    politeness: { minDelay: "1ms", maxDelay: "9s" },
    refinements: [
      { when: night, settings: delay("2ms") },
      { when: { contentTypeMatches: "text/.*", not: true }, settings: delay("7ms") },
    ],
    overrides: [
      { domain: "x.a.test", settings: delay("5ms") },
      { domain: "A.test", settings: delay("3ms"), refinements: [{ when: { ports: [81] }, settings: delay("4ms") }] },
      { domain: "org", settings: { retry: { max: 9 } } },
    ],
  });
  const of = (facts) => rules.settingsFor(subject(facts)).politeness;
  const cases = [
    url("aa.test/"),
    { ...url("b.org/"), time: "03:00" },
    { time: "03:00" },
    url("w.a.test:81/"),
    url("y.x.a.test:81/"),
    { ...url("b.test/"), type: "image/png" },
  ];
  expect(cases.map((facts) => of(facts).minDelay)).toEqual([1, 2, 3, 4, 5, 7]);
  expect(of(url("x.a.test/")).maxDelay).toBe(9000);
});

test("an override's rules come after the inherited ones, and are named by their place", async () => {
  const rules = await rulebook({
    scope: { preset: "Broad", rules: [{ decision: "Reject", fileTypes: ["Video"] }] },
    overrides: [
      { domain: "b.test", settings: { scope: { rules: [{ decision: "Accept", uriMatches: ".*/keep.*" }] } } },
    ],
  });
  const names = ["a.test/keep.mp4", "b.test/x.mp4", "b.test/keep.mp4"].map(
    (text) => rules.inScope({ ...url(text), hops: "L" }).name,
  );
  expect(names).toEqual(["scope.rules[0]", "scope.rules[0]", "overrides[0].settings.scope.rules[0]"]);
});

test("canonicalization runs in order, with a domain's own rules last", async () => {
  const own = { match: "(.*)/print/(.*)", replace: "${1}/$2" };
  const rules = await rulebook({
    canonicalization: { rules: [{ apply: "Lowercase" }] },
    overrides: [{ domain: "b.test", settings: { canonicalization: { rules: [own] } } }],
  });
  expect(["a.test/Print/X?", "www.b.test/Print/X"].map((text) => rules.canonical(`http://${text}`))).toEqual([
    "http://a.test/print/x?",
    "http://www.b.test/x",
  ]);
});

test("ordinary patterns run with no time limit, and nested repetitions are answered on any URL", async () => {
  const rules = await rulebook({
    scope: {
      rules: [".*/(x+)+y.*", String.raw`.*/(\w+)/\1/.*`].map((uriMatches) => ({ decision: "Reject", uriMatches })),
    },
    canonicalization: { rules: [{ match: "(.*)/print/(.*)", replace: "$1/$2" }] },
  });
  const timed = vi.spyOn(Script.prototype, "runInContext");
  const uris = ["x".repeat(99), `${"x".repeat(99)}/xy`, "a/a/b", "a/b/c"].map((path) => ({
    ...url(`a.test/${path}`),
    hops: "L",
  }));
  expect(rules.timeGuard.map(uris, (uri) => rules.inScope(uri).accept)).toEqual([true, false, false, true]);
  expect(rules.canonical("http://a.test/print/x")).toBe("http://a.test/x");
  expect([timed.mock.calls, rules.timeGuard.takeAlerts()]).toEqual([[], []]);
  timed.mockRestore();
});

test("a runaway pattern has no opinion where it runs away, is named, and still works elsewhere", async () => {
  const rules = await rulebook({ scope: { rules: [{ decision: "Reject", uriMatches: ".*/(x+)+y?(?<!x)" }] } });
  const accepts = (path) => rules.timeGuard.batch(() => rules.inScope({ ...url(`a.test/${path}`), hops: "L" })).accept;
  expect(["x".repeat(99), "x".repeat(98), "xy"].map(accepts)).toEqual([true, true, false]);
  expect(rules.timeGuard.takeAlerts().map(({ message }) => message)).toEqual([
    expect.stringMatching(/^scope.rules\[0\].uriMatches: takes too long.*a.test\/xxx/),
  ]);
});

test.each([
  [{ scope: { rules: [{ decision: "Reject" }] } }, "scope.rules.0", "must have a condition"],
  [
    { scope: { rules: [{ decision: "Reject", uriMatches: "\\p{Alpha}" }] } },
    "scope.rules.0.uriMatches",
    "\\p is not known",
  ],
  [
    { overrides: [{ domain: "a.test", settings: { fetch: { concurrency: 1 } } }] },
    "overrides.0.settings.fetch",
    "concurrency",
  ],
  [
    { refinements: [{ when: { statuses: [200] }, settings: { fetch: { referer: false } } }] },
    "refinements.0.settings.fetch.referer",
    "before there is a reply",
  ],
  [{ refinements: [{ when: { statuses: [200] } }] }, "refinements.0.settings", "expected"],
  [{ fetch: { headers: { Authorization: "x" } } }, "fetch.headers.Authorization", "use credentials"],
  [{ fetch: { headers: { A: "x\r\nB: y" } } }, "fetch.headers.A", "ASCII"],
  [{ fetch: { proxy: { url: "http://u:p@proxy" } } }, "fetch.proxy.url", "no credentials"],
  [
    { credentials: [{ server: "a.test", secretName: "s", form: { action: "//b.test/login" } }] },
    "credentials.0.form.action",
    "a path on the server",
  ],
])("%j is refused", (settings, path, cause) => {
  const [issue] = settingsSchema.safeParse(settings).error.issues;
  expect([issue.path.join("."), issue.message]).toEqual([path, expect.stringContaining(cause)]);
});

test("another proxy does not inherit a proxy's password", async () => {
  const proxy = (domain, own) => ({ domain, settings: { fetch: { proxy: own } } });
  const rules = await rulebook({
    fetch: { proxy: { url: "http://one.test", secretName: "s" } },
    overrides: [proxy("a.test", { url: "http://two.test" }), proxy("b.test", { resolveLocally: false })],
  });
  expect(["a.test/", "b.test/"].map((text) => rules.settingsFor(subject(url(text))).fetch.proxy.secretName)).toEqual([
    undefined,
    "s",
  ]);
});

test("a canonical form that would be too long is not used", async () => {
  const rules = await rulebook({ canonicalization: { rules: [{ match: "(.*)", replace: "$1$1$1" }] } });
  const long = `http://a.test/${"x".repeat(2000)}`;
  expect(rules.canonical(long)).toBe(long);
});
