import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { setupOf } from "../../test/support/rulebook.ts";
import { WorkerPool } from "./worker-pool.ts";

const task = (body, names = []) => ({
  uri: { url: "http://a.test/", hops: "" },
  reply: {
    head: { status: 200, headers: [] },
    wire: Buffer.from(body),
    headLength: 0,
    address: "1.1.1.1",
    timing: { start: 0 },
  },
  packing: { formats: ["ARC"], level: 4 },
  reading: { extractors: ["html"], agent: "trawl" },
  following: { maxLinks: 1e6 },
  plugins: { names, extract: true },
});

function poolWith(code, settings = {}) {
  const setup = setupOf({
    plugins: [{ name: "p", module: { configMapKeyRef: { name: "c", key: "k" } } }],
    ...settings,
  });
  setup.plan.contents["ConfigMap c, key k,"] = [`export default () => (${code})`];
  const pool = new WorkerPool(setup, 3000);
  onTestFinished(() => pool.close());
  return pool;
}

const urlsOf = ({ outlinks }) => outlinks.uris.map(({ url }) => url.slice(14));

test("a page that ends its thread is archived without links, and the pages behind it are unharmed", async () => {
  const pool = poolWith('{ condition: ({ url }) => url.endsWith("x") && process.exit(1) }', {
    scope: { rules: [{ decision: "Reject", plugin: "p" }] },
  });
  const [hung, ...others] = await Promise.all(
    ["<a href=x>", ...Array(20).fill("<a href=b>")].map((body) => pool.process(task(body))),
  );
  expect([hung.notes, hung.alerts[0].key]).toEqual([["extractFailed"], "extract"]);
  expect(gunzipSync(hung.records.arc).toString()).toContain("<a href=x>");
  expect(others.map(urlsOf)).toEqual(Array(20).fill(["b"]));
});

test("a plugin that loops after an await is left out, and the page keeps its links", async () => {
  const result = await poolWith("{ async extract() { await null; for (;;); } }").process(task("<a href=b>", ["p"]));
  expect([urlsOf(result), result.alerts[0].message]).toEqual([
    ["b"],
    "plugin p: hung or crashed a thread, and was left out for http://a.test/",
  ]);
});

test("an error that a plugin leaves unhandled is an alert", async () => {
  const pool = poolWith('{ afterFetch() { Promise.reject(new Error("lost")); } }');
  await expect
    .poll(async () => (await pool.process(task("<a href=b>", ["p"]))).alerts[0]?.message)
    .toMatch(/unhandled: lost/);
});

test("thousands of links on which a pattern runs away cost no other link", async () => {
  const pool = new WorkerPool(
    setupOf({ scope: { rules: [{ decision: "Reject", uriMatches: ".*/(x+)+y?[0-9]*(?<=y)" }] } }),
  );
  onTestFinished(() => pool.close());
  const result = await pool.process(
    task(`${Array.from({ length: 20_000 }, (_, n) => `<a href=${"x".repeat(60)}${n}>`).join("")}<a href=good>`),
  );
  expect([urlsOf(result).at(-1), result.alerts[0].key]).toEqual(["good", "scope.rules[0].uriMatches"]);
});

test("a link is left out as a repeat only once the result that had it has been taken", async () => {
  const pool = new WorkerPool(setupOf());
  onTestFinished(() => pool.close());
  const burst = async () =>
    (await Promise.all([1, 2, 3, 4].map(() => pool.process(task("<a href=b>"))))).flatMap(urlsOf);
  expect([await burst(), await burst()]).toEqual([["b", "b", "b", "b"], []]);
});

const linksTo = (names) => task(names.map((name) => `<a href=${name}>`).join(""));

function poolFor(scope, hungAfterMs) {
  const pool = new WorkerPool(setupOf({ scope }), hungAfterMs);
  onTestFinished(() => pool.close());
  return pool;
}

test("a thousand harmless rules are all obeyed for 600 long links", async () => {
  const rules = Array.from({ length: 1000 }, (_, n) => ({ decision: "Reject", uriMatches: `.*/no${n}/.*` }));
  const wanted = Array.from({ length: 600 }, (_, n) => `${"long".repeat(450)}${n}`);
  const result = await poolFor({ rules }, 5000).process(linksTo(["no0/", ...wanted, "no999/"]));
  expect([result.notes, result.alerts]).toEqual([[], []]);
  expect(urlsOf(result)).toEqual(wanted);
});

test("many runaway rules are bounded together, and still accept the page's other links", async () => {
  const rules = Array.from({ length: 100 }, (_, n) => ({
    decision: "Accept",
    uriMatches: `.*/(x+)+y?[0-9]*(?<=y${n})`,
  }));
  const bait = Array.from({ length: 2000 }, (_, n) => `${"x".repeat(60)}${n}`);
  const result = await poolFor({ preset: "None", rules }).process(linksTo(["xy1", ...bait, "xy0", "xy99"]));
  expect([result.notes, urlsOf(result), result.alerts.length]).toEqual([[], ["xy1", "xy0", "xy99"], 100]);
});

test("a pattern that stays just within its limit on each link is bounded too", async () => {
  const names = Array.from({ length: 5000 }, (_, n) => `${"x".repeat(22)}${1000 + n}`);
  const result = await poolFor({ rules: [{ decision: "Reject", uriMatches: ".*/(x+)+y?[0-9]*(?<=y)" }] }).process(
    linksTo(names),
  );
  expect([urlsOf(result), result.alerts[0].key]).toEqual([names, "scope.rules[0].uriMatches"]);
});

test("a link that a rule rejects from one page is still followed from another", async () => {
  const pool = poolFor({ rules: [{ decision: "Reject", uriMatches: ".*/b", viaMatches: ".*/first" }] });
  const from = (name) => ({ ...linksTo(["b"]), uri: { url: `http://a.test/${name}`, hops: "L" } });
  expect([urlsOf(await pool.process(from("first"))), urlsOf(await pool.process(from("second")))]).toEqual([[], ["b"]]);
});

test("idle threads can be ended, a busy one is left, and work goes on", async () => {
  const pool = poolFor({});
  const first = pool.process(linksTo(["b"]));
  pool.endIdleThreads();
  expect(urlsOf(await first)).toEqual(["b"]);
  pool.endIdleThreads();
  // A new thread does not remember having given it.
  expect(urlsOf(await pool.process(linksTo(["b"])))).toEqual(["b"]);
});
