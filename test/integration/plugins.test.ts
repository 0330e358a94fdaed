import { expect, test } from "vitest";
import { localJob } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

function jobWith(web, code, settings = {}, plugin = {}) {
  const job = localJob(web, ["a.test/"], {
    plugins: [{ name: "p", module: { configMapKeyRef: { name: "code", key: "p.js" } }, ...plugin }],
    ...settings,
  });
  job.write("code.yaml", [{ apiVersion: "v1", kind: "ConfigMap", metadata: { name: "code" }, data: { "p.js": code } }]);
  return job;
}

test("a plugin from a ConfigMap acts at each stage", async () => {
  const web = await startWeb({
    "/": linksTo("skipped", "secret", "dead-end", "dropped", "exempt/skipped"),
    "/secret": html("@added"),
    "/dead-end": linksTo("no"),
  });
  const code = `import { basename } from "node:path";
    export default ({ mark }) => ({
      beforeFetch: async ({ url }) => ({ skip: url.endsWith("skipped"), headers: { "X-Mark": mark } }),
      afterFetch: ({ uri, status }) => ({ write: basename(uri.url) !== "secret", extract: !uri.url.endsWith("dead-end"), notes: ["saw " + status] }),
      extract: (document) => document.text().match(/(?<=@)\\w+/g) ?? [],
      afterExtract: (document, found) => ({ drop: found.map(({ url }) => url).filter((url) => url.endsWith("dropped")) }),
    });`;
  const { line, warnings } = await jobWith(
    web,
    code,
    {},
    { options: { mark: "m" }, when: { uriMatches: ".*/exempt/.*", not: true } },
  ).finish();
  expect(web.pages()).toEqual(["a.test/", "a.test/secret", "a.test/dead-end", "a.test/exempt/skipped", "a.test/added"]);
  expect(web.requests[1].headers["x-mark"]).toBe("m");
  expect([line(web.url("a.test/skipped")).status, line(web.url("a.test/secret")).notes, warnings]).toEqual([
    -5002,
    "saw_200,unwritten",
    [],
  ]);
});

test("a plugin that throws, loops, never answers or talks nonsense is named, and costs no page", async () => {
  const web = await startWeb({ "/": linksTo("next") });
  const code = `export default () => ({
    condition() { throw new Error("oops"); },
    beforeFetch({ hops }) { if (!hops) for (;;); },
    afterFetch: ({ uri }) => (uri.hops ? undefined : new Promise(() => {})),
    extract: () => [7],
  });`;
  const { warnings, urls } = await jobWith(web, code, {
    scope: { rules: [{ decision: "Reject", plugin: "p" }] },
  }).finish();
  expect(urls).toContain(web.url("a.test/next"));
  expect(warnings.map((line) => line.replace(/ for \S+/, ":")).sort()).toEqual([
    "plugin p, afterFetch: failed: it took more than 5 s",
    "plugin p, beforeFetch: failed: it took more than 5 s",
    "plugin p, condition: failed: oops",
    "plugin p, extract: failed: its result[0]: expected object, received number",
  ]);
});

test.each([
  ["export const x = 1", {}, "its default export is not a function"],
  ["export default () => ({ beforFetch() {} })", {}, "gives none of condition, beforeFetch"],
  [
    "export default () => ({ extract() {} })",
    { output: { rules: [{ decision: "Reject", plugin: "p" }] } },
    "output.rules[0].plugin: p has no condition",
  ],
  [
    "",
    { scope: { rules: [{ decision: "Reject", plugin: "q" }] } },
    "scope.rules[0].plugin: there is no plugin named q",
  ],
  ["", { plugins: [{ name: "p", module: { file: "gone.mjs" } }] }, "gone.mjs cannot be loaded: there is no such file"],
])("%j with %j stops a run before its first request", async (code, settings, message) => {
  const web = await startWeb({});
  expect(await jobWith(web, code, settings).start().ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
  expect(web.requests).toEqual([]);
});
