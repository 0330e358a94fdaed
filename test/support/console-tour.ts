import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";
import { curatorAt } from "./console-page.ts";
import { succeed } from "./processes.ts";
import { tool } from "./replay.ts";
import { scratch } from "./scratch.ts";
import { html, startWeb } from "./test-web.ts";

const HOSTILE = "<img src=x onerror=alert(1)>";
/** It tells what it shows by asking for a URL that no crawl could have found. */
const HOME = `<title>The manual</title><link rel="stylesheet" href="style.css">
  <img src="logo.svg"><img src="private/photo.svg">
  <a href="guide.html">Guide</a> <a href="index.html?a='b">Index</a> <a href="gone.html">Gone</a>
  <script>onload = () => fetch(["shown", ...[...document.images].map((image) => image.naturalWidth)].join("-"))</script>`;

const image = (width) => ({
  headers: { "content-type": "image/svg+xml" },
  body: `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`,
});

/** A site with files that are broken until `mend` is called, one that stays so, and one that robots.txt forbids. */
export async function startBrokenSite(options, morePages = {}) {
  let mended = false;
  const untilMended = (status, page) => () => (mended ? page : { status });
  const pages = {
    "a.test/robots.txt": { body: "User-agent: *\nDisallow: /private/" },
    "/": html(HOME),
    "/style.css": { headers: { "content-type": "text/css" }, body: "body { color: teal }" },
    "/logo.svg": untilMended(404, image(42)),
    "/private/photo.svg": image(7),
    "/guide.html": untilMended(500, html("<title>The guide</title>")),
    "/index.html?a=%27b": html(`<title>${HOSTILE}</title><script>alert(2)</script>`),
    "/shown-42-7": { body: "late" },
    ...morePages,
  };
  const web = await startWeb(pages, options);
  return Object.assign(web, { seeds: [web.url("a.test/")], mend: () => (mended = true) });
}

async function patch({ page, press }, button, { within, tick, list } = {}) {
  await press(button, within);
  if (tick) await page.getByLabel(tick).check();
  if (list) await page.getByLabel("URLs to patch").fill(list);
  await press("Start the patch");
}

async function mendGaps(curator, site) {
  const { page, card, row, shows, follow, press, look, save } = curator;
  await follow("gaps");
  await shows("Gaps", "4 gaps, affecting 3 pages");
  await shows("Errors", /status 404\s+2\s+2\s/);
  await shows("Errors", /status 500\s+1\s+1\s+\S+guide\.html/);
  await shows("Forbidden by robots.txt", /photo\.svg\s+needed by[^]*a patch with “Pass robots\.txt”/);
  await look("gaps");
  expect(String((await save("Download the list")).bytes)).toContain(`${site.url("a.test/logo.svg")} error embed 404`);

  site.mend();
  await patch(curator, "Patch all…");
  await shows("Patch", /Patched: 2 archived, 1 failed[^]*gone\.html\s+status 404/);
  await shows("Gaps", "2 gaps");
  await look("patched");
  expect(site.pages()).not.toContain("a.test/private/photo.svg");

  await press("Patch…", row("Forbidden by robots.txt", "photo.svg"));
  await page.getByLabel("Pass robots.txt").check();
  await look("patch-dialog");
  await press("Start the patch");
  await shows("Patch", "Patched: 1 archived, 0 failed");
  await shows("Gaps", "1 gap, affecting 1 page");
  await press("Dismiss", card("Patch"));

  const asked = site.requests.length;
  await patch(curator, "Patch URLs…", { list: `${site.seeds[0]}\nhttp://` });
  await page
    .getByRole("dialog")
    .getByText(/line 2/)
    .waitFor();
  await page.getByLabel("URLs to patch").fill(site.seeds[0]);
  await press("Start the patch");
  await shows("Patch", "nothing to fetch. Archived well already: 1 URL");
  await press("Dismiss", card("Patch"));
  expect(site.requests).toHaveLength(asked);
  await follow("overview");
  await shows("Journal", /photo\.svg, passing robots\.txt/);
}

async function replay(curator, site) {
  const { page, card, row, shows, follow, press, look, save } = curator;
  await follow("pages");
  await shows("Pages", "guide.html");
  await page.getByLabel("Search").fill("GUIDE");
  await press("Search");
  await expect.poll(() => card("Pages").locator("tbody tr").count()).toBe(1);
  await page.getByLabel("Search").fill("");
  await press("Search");
  await page.getByLabel("URL to replay").fill(site.url("a.test/nowhere"));
  await press("Open the replay");
  await shows("Replay", /nowhere: is not archived in \S+\s*$/);

  const asked = site.requests.length;
  await press(
    "Replay",
    card("Pages")
      .getByRole("row")
      .filter({ has: page.getByText(site.seeds[0], { exact: true }) }),
  );
  // Both images are shown, so both patches replay.
  await shows("Replay", /The browser is open\. [45] requests[^]*1 URL missing[^]*shown-42-7/);
  expect(site.requests).toHaveLength(asked);
  await look("pages");
  await patch(curator, "Patch…", { within: row("Replay", "shown-42-7") });
  await shows("Patch", "Patched: 1 archived, 0 failed");
  await shows("Replay", "Nothing is missing");
  await press("Dismiss", card("Patch"));
  await press("Close the browser");
  await shows("Replay", "The browser is closed");

  await follow("captures");
  await shows("Captures", /logo\.svg[^]*404[^]*logo\.svg[^]*200/);
  await look("captures");
  const body = await save("Save body", row("Captures", "index.html"));
  expect([body.name, String(body.bytes)]).toEqual(["index.html.txt", expect.stringMatching(/^<title><img/)]);
  const { headers } = await fetch(body.url);
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": expect.stringMatching(/^attachment;/),
    "x-content-type-options": "nosniff",
  });
  expect(String((await save("Save record", row("Captures", "style.css"))).bytes)).toContain("HTTP/1.1 200 OK");
}

async function preserve({ page, row, shows, follow, press, look, save }, name) {
  await follow("files");
  await shows("Files", /arcs\/\S+\.arc\.gz/);
  await look("files");
  const arc = await save("Download", row("Files", ".arc.gz").first());
  expect(String(gunzipSync(arc.bytes))).toMatch(/^filedesc:/);

  await follow("verify");
  await press("Verify");
  await shows("Verification", /No damage\.\s+Read [1-9]\d* records/);
  await look("verify");

  await follow("export");
  await press("Export");
  await shows("Export", `${name}-bag.zip is ready`);
  const dir = scratch();
  await succeed("python3", ["-m", "zipfile", "-e", (await save("Download")).path, dir]);
  await succeed(tool("bagit", "bagit.py"), ["--validate", join(dir, readdirSync(dir)[0])]);
  await page.getByLabel("WACZ").check();
  await press("Export");
  await shows("Export", new RegExp(`${name}\\.wacz is ready: \\d+ files?, [1-9] pages`));
  await look("export");
  writeFileSync(join(dir, "saved.wacz"), (await save("Download")).bytes);
  await succeed(tool("wacz"), ["validate", "-f", join(dir, "saved.wacz")]);
}

/**
 * Gaps, patch, replay, verify and export, for a job that crawls `startBrokenSite`'s seeds. It waits for the job to end.
 * The page is at a console that was started with --browser-arg=--headless.
 */
export async function tourOfConsole(page, name, site) {
  const curator = curatorAt(page);
  await page.goto(page.url().replace(/(#.*)?$/, `#/jobs/${name}/`));
  await page.getByRole("heading", { name: `${name} Succeeded` }).waitFor();
  await mendGaps(curator, site);
  await replay(curator, site);
  await preserve(curator, name);
}
