import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { NODE_ADDRESS, newNamespace, userWith } from "../support/cluster.ts";
import { commands } from "../support/commands.ts";
import { startBrokenSite } from "../support/console-tour.ts";
import { freePort } from "../support/free-port.ts";
import { succeed } from "../support/processes.ts";
import { throughProxy, tool } from "../support/replay.ts";
import { scratch } from "../support/scratch.ts";
import { gate, html, linksTo } from "../support/test-web.ts";

test("an editor excludes, finds gaps, patches after the end, and a viewer replays, verifies and exports", async () => {
  const slow = gate(html(""));
  const days = Array.from({ length: 30 }, (_, day) => `/calendar/${day}`);
  const pages = { "/events": linksTo("/slow", ...days), "/slow": slow.page };
  const [site, space] = [await startBrokenSite({ address: NODE_ADDRESS }, pages), await newNamespace()];
  const seeds = [...site.seeds, site.url("d.test/events")];
  const job = await space.startJob("manual", { seeds, settings: site.settings, replicas: 2 });
  const editor = commands(["--context", "editor"], await userWith(space, "editor"));
  const viewer = commands(["--context", "viewer"], await userWith(space, "viewer"));

  await expect.poll(() => slow.asked).toBe(true);
  expect(await editor.text("exclude", "manual", "/calendar/", "--yes")).toContain("dropped 30 queued URIs");
  slow.open();
  await job.reaches("Succeeded");
  await expect.poll(() => space.names("pods")).toEqual([]);

  const gaps = async () => (await viewer.lines("gaps", "manual", "--list")).map((line) => line.split(" ")[0]).sort();
  const missing = ["gone.html", "guide.html", "logo.svg", "private/photo.svg"].map((path) =>
    site.url(`a.test/${path}`),
  );
  expect(await gaps()).toEqual(missing);
  expect(await viewer.refusal("patch", "manual")).toMatch(/is forbidden: User .*viewer/);

  site.mend();
  const asked = site.pages().length;
  expect(await editor.json("patch", "manual", "--ignore-robots")).toMatchObject({ fetched: 3, failed: 1, gapsLeft: 1 });
  const fetchedAgain = site.pages().slice(asked).map(site.url);
  expect(fetchedAgain.filter((url) => !url.endsWith("/robots.txt")).sort()).toEqual(missing);
  expect(await editor.text("journal", "manual")).toContain("passing robots.txt");
  await job.reaches("Succeeded");

  const port = await freePort("127.0.0.1");
  const replay = viewer.start(["replay", "manual", "--no-browser", "--port", String(port)]);
  await expect.poll(() => replay.output.stdout + replay.output.stderr).toContain("--proxy-server");
  expect((await throughProxy(port, site.url("a.test/logo.svg"))).text).toContain('width="42"');
  expect((await throughProxy(port, site.url("d.test/events"))).text).toContain("/calendar/29");
  expect(await viewer.text("get", "manual", site.url("a.test/guide.html"))).toBe("<title>The guide</title>");
  const captures = (await viewer.lines("captures", "manual", "-o", "json")).map((line) => JSON.parse(line));
  expect(new Set(captures.map(({ shard }) => shard))).toEqual(new Set([0, 1]));

  expect((await viewer.json("verify", "manual")).counts.records).toBeGreaterThanOrEqual(captures.length);
  const [bag, wacz] = [join(scratch(), "bag"), join(scratch(), "manual.wacz")];
  await viewer.text("export", "--bagit", "manual", "-o", bag);
  await succeed(tool("bagit", "bagit.py"), ["--validate", bag]);
  expect(readFileSync(join(bag, "manifest-sha256.txt"), "utf8")).toMatch(/shard-1\/arcs\/\S+\.arc\.gz/);
  await viewer.text("export", "--wacz", "manual", "-o", wacz);
  await succeed(tool("wacz"), ["validate", "-f", wacz]);
  expect(site.pages().filter((name) => name.includes("calendar"))).toEqual([]);
});
