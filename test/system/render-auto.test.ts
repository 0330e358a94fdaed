import { expect, test } from "vitest";
import { localJob } from "../support/local-crawl.ts";
import { trawl } from "../support/processes.ts";
import { AUTO, json, rendersOf, script, scripted, typed } from "../support/rendering.ts";
import { readReport } from "../support/reports.ts";
import { scratch } from "../support/scratch.ts";
import { html, IDENTITY, linksTo, startWeb } from "../support/test-web.ts";

const numbered = (kind, from, to) => Array.from({ length: to - from }, (_, n) => `/${kind}/${from + n}`);

test("Auto renders the kinds of page that need it, says why, and keeps to that after a kill", async () => {
  const pages = {
    "/": linksTo(
      ...numbered("plain", 0, 20),
      ...numbered("idle", 0, 20),
      ...numbered("app", 0, 4),
      ...numbered("rare", 0, 3),
    ),
    "/more": linksTo(...numbered("idle", 20, 30), ...numbered("app", 4, 6)),
    "/idle.js": script(`new Image().src = ~"/pixel?" + location.pathname`),
    "/app.js": script(`fetch(~"/data" + location.pathname)`),
    // Its first sample shows nothing, and the third page has been skipped by the time that the second does.
    "/rare.js": script(`if (!location.pathname.endsWith(0)) fetch(~"/data" + location.pathname)`),
  };
  const web = await startWeb(({ path }) => {
    const [, kind] = path.split("/");
    if (kind === "data") return json({ path });
    if (kind.startsWith("pixel")) return typed("image/gif", "GIF89a");
    if (pages[path] || !/^\/\w+\/\d+$/.test(path)) return pages[path] ?? { status: 404 };
    return html(
      `<h1>${path}</h1>${kind === "plain" ? "" : `<script>var page = "${path.replaceAll("/", "")}"</script><script src="/${kind}.js"></script>`}`,
    );
  });
  const job = localJob(web, ["a.test/"], { ...AUTO, traps: { similarPages: false } });
  const first = job.start();
  await expect.poll(() => rendersOf(job.out).length).toBeGreaterThan(3);
  await first.signalGroup("SIGKILL");
  job.change({ seeds: ["a.test/", "a.test/more"].map(web.url) });
  const result = await job.finish();

  const needed = [...numbered("app", 0, 6), ...numbered("rare", 1, 3)];
  expect(
    rendersOf(job.out)
      .map(({ path }) => path)
      .sort(),
  ).toEqual([...needed, "/idle/0", "/idle/1", "/rare/0"].sort());
  expect(result.urls.filter((url) => url.includes("/data/"))).toEqual(
    needed.map((path) => web.url(`a.test/data${path}`)),
  );
  const report = readReport(job.out, "render")
    .replaceAll(web.url("a.test"), "")
    .replace(/ [\da-f]{8} /g, " KIND ");
  expect(report.split("\n").slice(1, -1)).toEqual([
    "30 2 0  KIND skip /idle/0 the browser found nothing more in 2 of them",
    "22 0 0  no-scripts skip / it has no scripts",
    expect.stringMatching(/^6 6 6 {2}KIND render \/app\/0 only the browser found \/data\/app\/\d$/),
    "3 3 2  KIND render /rare/0 only the browser found /data/rare/1",
  ]);
});

test("pages that a limit has left unrendered are gaps, which a patch mends", async () => {
  const web = await startWeb({
    "/": html(`<script src="/app.js"></script>`),
    "/app.js": script(`fetch(~"/data")`),
    "/data": json({}),
  });
  const job = localJob(web, ["a.test/"], { ...AUTO, limits: { documents: 3 } });
  await job.finish();
  expect((await trawl(["gaps", job.out]).ended).stdout).toContain("not rendered before the end");
  expect(await trawl(["patch", job.out]).ended).toMatchObject({ code: 0 });
  expect(web.pages()).toEqual(["a.test/", "a.test/app.js", "a.test/data"]);
  expect((await trawl(["gaps", job.out]).ended).stdout).toMatch(/^No gaps/);
});

test("an edit that turns the browser off drops the renders that wait", async () => {
  const slow = scripted(`setTimeout(() => fetch(~"/late"), 3000)`);
  const web = await startWeb(({ path }) => (path === "/late" ? json({}) : slow));
  const seeds = Array.from({ length: 40 }, (_, n) => `a.test/${n}`);
  const job = localJob(web, seeds, { browser: { render: "Always", tabs: 1 } });
  const run = job.start();
  await expect.poll(() => web.pages().length).toBeGreaterThan(seeds.length);
  job.edit({ browser: { render: "Never" }, output: { formats: ["WARC"] } });
  const result = await job.finish(run);
  expect(result.stdout).toContain("No gaps.");
  expect(rendersOf(job.out).length).toBeLessThan(seeds.length / 2);
});

test("--browser means Auto and WARC, and a browser that is missing or broken is named", async () => {
  const web = await startWeb({ "/": html(`<script></script>`) });
  const out = `${scratch()}/out`;
  const flags = ["--browser", "--contact", IDENTITY.contactUrl, "--from", IDENTITY.from, "--out", out];
  const run = trawl(["run", `http://127.0.0.1:${web.port}/`, ...flags]);
  await expect.poll(() => rendersOf(out)).toMatchObject([{ event: "rendered" }]);
  expect((await run.signalGroup("SIGINT")).stdout).toContain("/warcs");

  for (const [program, message] of [
    ["/nowhere/chromium", "spec.settings.browser.program: there is no program /nowhere/chromium"],
    ["false", "false does not start"],
  ]) {
    const { code, stderr } = await localJob(web, ["a.test/"], { browser: { render: "Auto", program } }).start().ended;
    expect({ code, stderr }).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
});
