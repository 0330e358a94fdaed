import { expect, test } from "vitest";
import { openBrowser } from "../support/browser.ts";
import {
  CHART,
  kubectl,
  NODE_ADDRESS,
  newNamespace,
  OPERATOR,
  scrape,
  scrapeOperator,
  userWith,
} from "../support/cluster.ts";
import { tourOfCommands } from "../support/command-tour.ts";
import { commands, startConsole } from "../support/commands.ts";
import { resource } from "../support/local-crawl.ts";
import { promtool, queriesIn } from "../support/prometheus.ts";
import { expectReportsAgree, readReport } from "../support/reports.ts";
import { startSteeredSite } from "../support/steered-site.ts";

test(
  "an editor uses every command, and a viewer can look but is refused each change",
  { timeout: 720_000 },
  async () => {
    const [web, space] = [await startSteeredSite({ address: NODE_ADDRESS }), await newNamespace()];
    const job = await space.startJob("city", { seeds: web.seeds, settings: web.settings, replicas: 2 });
    const editor = commands(["--context", "editor"], await userWith(space, "editor"));
    const viewing = await userWith(space, "viewer");
    const viewer = commands(["-n", space.name], viewing);
    await job.reaches("Running");

    expect((await viewer.json("status", "city")).pods.map(({ name }) => name)).toEqual([
      "trawl-city-0",
      "trawl-city-1",
    ]);
    for (const change of [
      ["pause", "city"],
      ["checkpoint", "city"],
      ["journal", "city", "A note"],
      ["frontier", "delete", "city", ".*"],
      ["logs", "city", "--rotate"],
    ])
      expect(await viewer.refusal(...change)).toMatch(/is forbidden: User .*viewer/);
    // Nor is it enough to reach the pod with the pass that a viewer has.
    const command = JSON.stringify({ grant: "guess", command: { action: "delete", pattern: ".*" } });
    const [{ status }, pass] = [await space.get("pod", "trawl-city-0"), await space.get("crawlpass", "city")];
    const posted = await fetch(`http://${status.podIP}:8080/steer`, {
      method: "POST",
      body: command,
      headers: { "x-trawl-pass": pass.spec.token },
    });
    expect(posted.status).toBe(403);

    await tourOfCommands(web, editor, "city");

    await space.kubectl("delete", "crawlwakeup/city");
    await expect.poll(async () => (await space.get("pods")).items).toEqual([]);
    expect(await viewer.lines("logs", "crawljob/city", "--tail", "2")).toHaveLength(2);
    const copy = await job.copy();
    expectReportsAgree(copy.out, copy);
    expect(await viewer.text("report", "hosts", "city")).toBe(readReport(copy.out, "hosts"));
    expect(await commands().text("report", "hosts", copy.out)).toBe(readReport(copy.out, "hosts"));
    expect(await commands().text("journal", copy.out)).toContain("Took the calendar out");
  },
);

test("a job that the console makes from a profile runs, and its metrics feed the chart's alerts and dashboard", async () => {
  const [web, space] = [await startSteeredSite({ address: NODE_ADDRESS }), await newNamespace()];
  await space.apply(resource("CrawlProfile", "library", { settings: web.settings }));
  const consoleOf = async (role) => startConsole(["-n", space.name], await userWith(space, role));
  const [ofEditor, ofViewer] = [await consoleOf("editor"), await consoleOf("viewer")];
  const page = await openBrowser(ofEditor, ofViewer);
  page.setDefaultTimeout(180_000);
  await page.goto(`${ofEditor}#/new`);
  await page.getByLabel("Name").fill("made");
  await page.getByLabel("Start from").selectOption("profile/library");
  await page.getByLabel("Seeds").fill([...web.seeds, "http://unknown.invalid/"].join("\n"));
  await page.getByRole("button", { name: "Start the job" }).click();
  await page.getByRole("cell", { name: "image/png" }).waitFor();
  await page.getByText("SeedFailing: seed http://unknown.invalid/").waitFor();
  await page.goto(`${ofEditor}#/`);
  await page.getByText(/^\d alerts?$/).click();
  await page.getByRole("listitem").getByText("unknown.invalid").first().waitFor();

  let ofOperator;
  await expect
    .poll(async () => (ofOperator = await scrapeOperator()))
    .toContain(`trawl_job_phase{crawl_namespace="${space.name}",crawljob="made",phase="Running"} 1`);
  const ofPod = await scrape(space.name, "trawl-made-0");
  expect(ofPod).toMatch(/^trawl_pod_finished_uris\{class="2xx"\} [1-9]/m);
  expect(ofOperator + ofPod).not.toContain(".test");
  for (const text of [ofOperator, ofPod])
    await promtool(["check", "metrics"], text.replace(/^(# \w+ )?nodejs_.*\n/gm, ""));
  const used = new Set(queriesIn(CHART).flatMap((query) => query.match(/\b(trawl|process)_\w+/g)));
  expect(
    [...used].filter((name) => !(ofOperator + ofPod).includes(`# TYPE ${name.replace(/_(count|sum|bucket)$/, "")} `)),
  ).toEqual([]);

  await page.goto(`${ofViewer}#/jobs/made/`);
  await page.getByRole("button", { name: "Pause" }).click();
  await page.getByText(/is forbidden: User .*viewer/).waitFor();
});

test("the image passes its self-test", async () => {
  const space = await newNamespace();
  const image = await kubectl("get", "deployments", ...OPERATOR, "-o", "jsonpath={..containers[0].image}");
  const securityContext = {
    runAsNonRoot: true,
    allowPrivilegeEscalation: false,
    capabilities: { drop: ["ALL"] },
    seccompProfile: { type: "RuntimeDefault" },
  };
  const spec = { restartPolicy: "Never", containers: [{ name: "trawl", image, args: ["selftest"], securityContext }] };
  await space.apply({ apiVersion: "v1", kind: "Pod", metadata: { name: "selftest" }, spec });
  await expect.poll(async () => (await space.get("pod", "selftest")).status.phase).toMatch(/Succeeded|Failed/);
  expect((await space.kubectl("logs", "selftest")).match(/ passed$/gm)).toHaveLength(11);
});
