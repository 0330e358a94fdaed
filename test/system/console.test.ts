import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands, startConsole } from "../support/commands.ts";
import { visitConsole } from "../support/console-page.ts";
import { localJob } from "../support/local-crawl.ts";
import { scratch } from "../support/scratch.ts";
import { startSteeredSite } from "../support/steered-site.ts";
import { startWeb } from "../support/test-web.ts";

test("a curator sees a crawl and steers it", async () => {
  const web = await startSteeredSite();
  const job = localJob(web, web.seeds, {}, { replicas: 2, description: "<script>alert(1)</script>" });
  const run = job.start();
  await expect.poll(() => web.stuck.asked).toBe(true);
  const { page, faults, card, shows, press, follow } = await visitConsole(await startConsole([job.dir]));
  await shows("Running", /out\s+<script>alert\(1\)<\/script>\s+Parked: 1 of the 2 hosts[^]*Running/);
  await follow("out");
  await shows("Pods", /shard 0[^]*shard 1/);
  await shows("Media types", /image\/png\s+1\s/);
  await shows("Status codes", /DNS answer \(1\)\s+3\s/);
  const points = async () => Number(await page.getByRole("img", { name: "Queue" }).getAttribute("data-points"));
  await expect.poll(points).toBeGreaterThan(await points());
  await page.getByLabel("Note").fill("<b>A note</b>");
  await press("Add note");
  await shows("Journal", "<b>A note</b>");

  await follow("seeds");
  await shows("Seeds", /busy\.test\S+\s+queued/);
  await follow("logs");
  await page.getByLabel("Pattern").fill("two\\.png");
  await press("Search");
  await expect.poll(() => card("Logs").locator("pre").innerText()).toMatch(/^[^\n]+image\/png[^\n]+$/);
  await page.getByLabel("Pattern").fill("");
  await page.getByLabel("Log", { exact: true }).selectOption("uri-errors");
  await shows("Logs", "<img src=x onerror=alert(1)>");
  await page.getByLabel("URI").fill(web.url("b.test/two.png"));
  await press("Trace");
  await shows("Hop path", `Seed ${web.seeds[1]}\nL `);

  await follow("frontier");
  await shows("Stuck hosts", /1 parked[^]*busy\.test[^]*503/);
  await press("Probe now");
  await expect.poll(() => web.pages().filter((name) => name === "busy.test/")).toHaveLength(2);
  await press("Give up");
  await shows("Stuck hosts", "No host is waiting after a failure.");
  await page.getByLabel("Pattern").fill(".*/calendar/.*");
  await press("Search");
  await press("Delete matches");
  await shows("Queued URIs", "Deleted 30 URIs.");
  // The second keeps the crawl from ending.
  await page.getByLabel("URIs to add").fill(["c.test/new", "c.test/busy"].map(web.url).join("\n"));
  await press("Add");
  await press("Abort", card("Oldest fetches").getByRole("row", { name: /stuck/ }));
  await expect.poll(web.pages).toEqual(expect.arrayContaining(["a.test/last", "c.test/new"]));

  await follow("overview");
  await press("Pause");
  await expect.poll(() => job.status().phase).toBe("Paused");
  await press("Checkpoint");
  await shows("Checkpoints", /at-\d{14}/);
  await press("Resume");
  await expect.poll(() => job.status().phase).toBe("Running");
  await press("Stop");
  await job.finish(run);
  await follow("reports");
  await shows("Reports", "Finished - Ended by operator");

  await follow("New job from this");
  await page.getByLabel("Name").fill("again");
  await page.getByLabel("Other settings").fill("limits: {documnets: 5}");
  await shows("The job's YAML", "settings.limits.documnets: unknown field");
  await page.getByLabel("Other settings").fill("limits: {documents: 9}");
  await shows("The job's YAML", "documents: 9");
  job.write("again.yaml", await card("The job's YAML").locator("pre").innerText());
  expect(await commands().text("run", join(job.dir, "again.yaml"), "--out", join(job.dir, "again"))).toContain(
    "limits.documents",
  );
  await follow("Trawl");
  await shows("Completed", /again\s+Succeeded[^]*out[^]*Stopped/);
  expect(faults).toEqual([]);
});

test("ten thousand hosts are paged, sorted and searched", async () => {
  const web = await startWeb({});
  const seeds = Array.from({ length: 10_000 }, (_, n) => `h${n}.test/`);
  const job = localJob(web, seeds, {}, { state: "Paused" });
  job.start();
  await expect.poll(() => job.status().progress?.queued).toBe(10_000);
  const { page, faults, shows, press } = await visitConsole(`${await startConsole([job.out])}`);
  await page.goto(`${page.url()}#/jobs/out/hosts`);
  await shows("Hosts", "1 to 50 of 10,000");
  await press("Host");
  await press("Next");
  await shows("Hosts", seeds.toSorted()[50].slice(0, -1));
  await page.getByLabel("Contains").fill("h999");
  await press("Search");
  await shows("Hosts", "1 to 11 of 11");
  expect(faults).toEqual([]);
});

test("the console answers only to its own address, origin and token", async () => {
  const url = new URL(await startConsole([scratch()]));
  const statusOf = (path, headers = {}, method = "GET") =>
    new Promise((resolve, reject) =>
      request({ host: url.hostname, port: url.port, path, headers, method }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on("error", reject)
        .end("{}".repeat(method === "POST")),
    );
  const jobs = `${url.pathname}api/jobs`;
  expect(await Promise.all([statusOf(url.pathname), statusOf(jobs), statusOf(jobs, { origin: url.origin })])).toEqual([
    200, 200, 200,
  ]);
  const refused = [
    statusOf("/"),
    statusOf("/api/jobs"),
    statusOf(`/${"0".repeat(48)}/api/jobs`),
    statusOf(jobs, { host: `rebound.test:${url.port}` }),
    statusOf(jobs, { origin: "http://127.0.0.1:1" }, "POST"),
    statusOf(jobs, { origin: "null" }),
    statusOf(jobs, { "sec-fetch-site": "same-site" }),
  ];
  expect(await Promise.all(refused)).toEqual(refused.map(() => 403));
  for (const path of ["../api.ts", "job/../../api.ts", "api/jobs/..%2F/overview"])
    expect(await statusOf(url.pathname + path)).toBe(404);
  const { page } = await visitConsole(url.href);
  await page.getByText("No jobs yet").waitFor();
});
