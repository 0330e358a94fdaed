import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { isRunning, runningProcess } from "../../cli/folder/run-folder.ts";
import { visitConsole } from "../support/console-page.ts";
import { startBrokenSite, tourOfConsole } from "../support/console-tour.ts";
import { trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { gate, html, linksTo } from "../support/test-web.ts";

/** A crawl that the console has started is in no process group of the test's. */
function killRun(out) {
  if (isRunning(out)) process.kill(-runningProcess(out), "SIGKILL");
}

async function startInFolder({ page, follow, press, shows, look }, site, dir) {
  const { identity, ...settings } = site.settings;
  await follow("Make the first one");
  await page.getByLabel("Name").fill("manual");
  await page.getByLabel("Seeds").fill([...site.seeds, site.url("b.test/events")].join("\n"));
  await page.getByLabel("Contact page").fill(identity.contactUrl);
  await page.getByLabel("Contact address").fill(identity.from);
  const upload = { bucket: "a-bucket", secretName: "absent" };
  await page.getByLabel("Other settings").fill(stringify({ ...settings, output: { upload } }));
  await press("Start the job");
  await shows("The job's YAML", /Secret.*absent/);
  expect(readdirSync(dir)).toEqual([]);
  await page.getByLabel("Other settings").fill(stringify(settings));
  await look("new-job");
  await press("Start the job");
  await page.getByRole("heading", { name: "manual Running" }).waitFor();
  expect(readdirSync(dir)).toEqual(["manual", "manual.yaml"]);
}

async function exclude({ page, follow, press, shows, row, look }) {
  await follow("exclusions");
  await page.getByLabel("Pattern").fill("(a+)+(?<!a)!");
  await press("Preview");
  await shows("Exclude URIs", "takes too long");
  for (const [pattern, dropped] of [
    ["/shop/", 0],
    ["/calendar/", 30],
  ]) {
    await page.getByLabel("Pattern").fill(pattern);
    await press("Preview");
    await shows("Exclude URIs", dropped ? /30 queued URIs would go[^]*b\.test: 30/ : "No queued URI matches");
    if (dropped) await look("exclusions");
    await press("Add the exclusion");
    await shows("Exclude URIs", `Dropped ${dropped} queued URIs`);
  }
  await press("Remove", row("Exclusions", "shop"));
  await shows("Exclusions", /^(?![^]*shop)[^]*followed again[^]*calendar/);
}

async function editSettings({ page, follow, press, shows, look }, url) {
  const [own, editor] = ["The job's own settings", page.getByLabel("Settings, as YAML")];
  await follow("settings");
  await shows("Settings in effect", /maxLength[^]*/);
  const before = await editor.inputValue();
  await editor.fill(`limits:\n  documnets: 500\n${before}`);
  await press("Save");
  await shows(own, "line 2: limits.documnets: unknown field");
  await look("settings");

  // Someone else's edit, which the save must not undo.
  const body = JSON.stringify({ pattern: "/theirs/" });
  expect((await fetch(`${url}api/jobs/manual/exclusions`, { method: "POST", body })).status).toBe(200);
  await editor.fill(`limits:\n  documents: 500\n${before}`);
  await press("Save");
  await shows(own, "someone has changed the settings");
  await press("Discard my edit");
  await expect.poll(() => editor.inputValue()).toContain("/theirs/");
  await editor.fill(`limits:\n  documents: 500\n${await editor.inputValue()}`);
  await press("Save");
  await shows(own, "Saved. The crawl is using it.");
  await shows("Settings in effect", "documents: 500");
}

async function findDamage({ follow, press, shows, look }, out) {
  const [name] = readdirSync(join(out, "shard-0/arcs"));
  const file = join(out, "shard-0/arcs", name);
  const bytes = readFileSync(file);
  writeFileSync(file, Buffer.from(bytes).fill(bytes.at(-20) ^ 1, bytes.length - 20, bytes.length - 19));
  await follow("verify");
  await press("Verify");
  await shows("Verification", new RegExp(`Damaged[^]*${name}\\s+[1-9]\\d*\\s`));
  await look("damaged");
  await follow("export");
  await press("Export");
  await shows("Export", name);
  writeFileSync(file, bytes);
  await press("Export");
  await shows("Export", "is ready");
}

test("a curator crawls, mends, replays and exports a site without a terminal", async () => {
  const [dir, temporary, slow] = [scratch(), scratch(), gate(html(""))];
  const out = join(dir, "manual");
  const days = Array.from({ length: 30 }, (_, day) => `/calendar/${day}`);
  const site = await startBrokenSite({}, { "/events": linksTo("/slow", ...days), "/slow": slow.page });
  onTestFinished(() => killRun(out));
  const served = trawl(["console", dir, "--browser-arg=--headless"], { env: { ...process.env, TMPDIR: temporary } });
  // With a signal that lets it end its replay's browser.
  onTestFinished(() => served.signalGroup("SIGTERM"));
  await expect.poll(() => served.output.stdout).toMatch(/http:\S+\n/);
  const [url] = /http:\S+/.exec(served.output.stdout);
  const curator = await visitConsole(url);
  const { page, follow, press, shows, look, faults } = curator;

  await startInFolder(curator, site, dir);
  await expect.poll(() => slow.asked).toBe(true);
  await exclude(curator);
  await editSettings(curator, url);

  killRun(out);
  await page.getByText("The crawl has been interrupted").waitFor();
  await look("interrupted");
  slow.open();
  await press("Go on with the crawl");
  await tourOfConsole(page, "manual", site);
  expect(site.pages().filter((name) => name.includes("calendar"))).toEqual([]);
  await findDamage(curator, out);

  await follow("Trawl");
  await look("jobs");
  await page.goto(`${url}#/jobs/manual/pages`);
  await press("Open the replay");
  await shows("Replay", "The browser is open");
  expect((await served.signalGroup("SIGTERM")).code).toBe(0);
  expect(readdirSync(temporary).filter((name) => name.startsWith("trawl-"))).toEqual([]);
  expect(faults).toEqual([]);
});
