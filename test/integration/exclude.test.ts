import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readSettings, replaceSettings } from "../../cli/control/job-settings.ts";
import { ClusterJob } from "../../cli/job/cluster-job.ts";
import { addExclusion, listExclusions, removeExclusion } from "../../cli/job/exclusions.ts";
import { sendCommand } from "../../cli/job/job-frontier.ts";
import { withFolderJob } from "../../cli/job/open-job.ts";
import { shardAnswers } from "../../cli/job/settings-edit.ts";
import { commands } from "../support/commands.ts";
import { localJob, resource } from "../support/local-crawl.ts";
import { startApiServer } from "../support/mock-api-server.ts";
import { gate, IDENTITY, linksTo, startWeb } from "../support/test-web.ts";

const reject = (uriMatches) => ({ decision: "Reject", uriMatches });

test("exclusions and edits of the settings hold on two shards, while paused, and over a restart", async () => {
  const paths = ["cal/1", "cal/2", "print/1", "tag/1", "undone", "secret", "good"];
  const held = gate();
  const web = await startWeb({
    "/": linksTo("held", ...paths),
    "/held": held.page,
    "/good": linksTo("cal/3", "undone"),
  });
  const overrides = [
    { domain: "b.test", settings: { scope: { rules: [{ decision: "Accept", uriMatches: ".*/cal/.*" }] } } },
  ];
  const settings = { scope: { recheck: false }, overrides };
  const job = localJob(web, ["a.test/", "b.test/"], settings, { replicas: 2, profile: "house" });
  job.write("house.yaml", [
    resource("CrawlProfile", "house", { settings: { scope: { rules: [reject(".*/secret")] } } }),
  ]);
  const yaml = readFileSync(job.file, "utf8");
  const trawl = commands();
  const steer = (use) => withFolderJob(job.out, use);
  const run = job.start("--metrics-port", "0");
  await expect.poll(() => web.pages().filter((name) => name.endsWith("/held"))).toHaveLength(2);
  await steer((opened) => opened.edit({ state: "Paused" }));
  const actions = async (opened) => (await shardAnswers(opened, job.status())).map((one) => one?.directive.action);
  await expect.poll(() => steer(actions)).toEqual(["Pause", "Pause"]);
  held.open();
  await expect.poll(() => job.status().phase).toBe("Paused");

  const metrics = await (await fetch(/http:\/\/127\.0\.0\.1:\d+\/metrics/.exec(run.output.stderr)[0])).text();
  expect(metrics).toMatch(/^trawl_job_phase\{.*crawljob="test",phase="Paused"\} 1$/m);
  expect(metrics).not.toMatch(/^trawl_job_time_left_seconds/m);
  const queues = Array.from(metrics.matchAll(/^trawl_pod_queued_uris\{.*shard="\d"\} (\d+)$/gm), ([, n]) => Number(n));
  expect([queues.length, queues[0] + queues[1]]).toEqual([2, job.status().progress.queued]);

  expect(await trawl.json("exclude", job.out, "/cal/", "--dry-run")).toMatchObject({ queued: 4, hostCount: 2 });
  expect(await steer(listExclusions)).toEqual([]);
  expect(await trawl.text("exclude", job.out, "/cal/")).toMatch(/dropped 4 queued URIs[^]*uriMatches: \.\*\/cal\/\.\*/);
  const atOnce = await Promise.all(
    ["/print/", "/undone", "/cal/"].map((typed) => steer((one) => addExclusion(one, typed))),
  );
  expect(atOnce.map(({ added, dropped }) => [added, dropped])).toEqual([
    [true, 2],
    [true, 2],
    [false, 0],
  ]);
  const stale = await steer(readSettings);
  await steer((opened) => removeExclusion(opened, "/undone"));

  const { own, effective, version } = await steer(readSettings);
  expect([own.includes("/secret"), effective.includes("/secret"), effective.includes("maxPathDepth: 20")]).toEqual([
    false,
    true,
    true,
  ]);
  const replace = (text, of = version) => steer((opened) => replaceSettings(opened, text, of));
  const line = own.split("\n").length + 1;
  await expect(replace(`${own}limits:\n  documents: many\n`)).rejects.toThrow(`line ${line}: limits.documents`);
  await expect(replace(`${own}robots:\n  policy: Custom\n`)).rejects.toThrow(`line ${line - 1}: robots.custom`);
  await expect(replace(`${own}credentials: [{server: a.test, secretName: none}]\n`)).rejects.toThrow("none");
  await expect(replace(stale.own, stale.version)).rejects.toMatchObject({ reason: "Conflict" });
  expect(await replace(`${own}limits:\n  documents: 500\n`)).toMatchObject({ changed: true, outcome: "InUse" });

  await run.signalGroup("SIGKILL");
  expect(await steer((opened) => addExclusion(opened, "/tag/"))).toMatchObject({ outcome: "NotRunning" });
  await steer((opened) => opened.edit({ state: "Running" }));
  const result = await job.finish();
  expect(
    web
      .pages()
      .filter((name) => !name.endsWith("/held"))
      .sort(),
  ).toEqual(["a.test/", "a.test/good", "a.test/undone", "b.test/", "b.test/good", "b.test/undone"]);
  expect(result.line(web.url("a.test/cal/1"))).toMatchObject({ status: -5000, notes: "rejectedBy:scope.moreRules[0]" });
  expect(result.line(web.url("b.test/tag/1"))).toMatchObject({ status: -5000, notes: "rejectedBy:scope.moreRules[2]" });
  expect(await trawl.text("journal", job.out)).toContain("Excluded .*/cal/.*; queued URIs dropped: 4");
  expect(readFileSync(job.file, "utf8")).toBe(yaml);
});

function merged(target, patch) {
  if (typeof patch !== "object" || Array.isArray(patch)) return patch;
  const fields = Object.entries(patch).map(([key, value]) => [
    key,
    value === null ? undefined : merged(target?.[key], value),
  ]);
  return JSON.parse(JSON.stringify({ ...target, ...Object.fromEntries(fields) }));
}

test("on a cluster, edits replace what they name, and two at once lose neither", async () => {
  const settings = { identity: IDENTITY, scope: { maxHops: 3 } };
  let stored = resource("CrawlJob", "city", { profile: "house", seeds: ["a.test/"], settings });
  Object.assign(stored.metadata, { uid: "u", resourceVersion: "1" });
  const profile = resource("CrawlProfile", "house", { settings: { scope: { moreRules: [reject(".*/secret")] } } });
  const server = await startApiServer(({ method, path, body }) => {
    if (path.includes("/crawlplans/")) return { status: 403 };
    if (path.endsWith("/crawlprofiles")) return { body: { metadata: {}, items: [profile] } };
    if (method !== "PATCH") return { body: stored };
    const { resourceVersion } = stored.metadata;
    const patch = JSON.parse(body);
    if ((patch.metadata?.resourceVersion ?? resourceVersion) !== resourceVersion) return { status: 409 };
    stored = merged(merged(stored, patch), { metadata: { resourceVersion: `${resourceVersion}1` } });
    return { body: stored };
  });
  const api = server.connect();
  const open = () => ClusterJob.open({ api }, "ns", "city", { giveUpAfterMs: 0 });
  const job = await open();

  await job.edit({ patch: { request: "1", urls: ["http://a.test/x"], ignoreRobots: true } });
  await job.edit({ patch: { request: "2" } });
  expect(stored.spec.patch).toEqual({ request: "2" });
  await job.edit({ patch: null });
  expect(stored.spec).not.toHaveProperty("patch");

  await Promise.all(["/a/", "/b/", "/c/"].map(async (typed) => addExclusion(await open(), typed)));
  const patterns = (await listExclusions(job)).map(({ pattern, inherited }) => `${pattern} ${inherited}`);
  expect(patterns.sort()).toEqual([".*/a/.* false", ".*/b/.* false", ".*/c/.* false", ".*/secret true"]);
  await expect(removeExclusion(job, ".*/secret")).rejects.toThrow("can only be removed there");

  await replaceSettings(job, JSON.stringify({ identity: IDENTITY }), (await readSettings(job)).version);
  expect(stored.spec.settings).toEqual({ identity: IDENTITY });
});

test("deletions that are given at once each find all their URIs", async () => {
  const kinds = ["a", "b", "c", "d", "e", "f"];
  const paths = [1, 2, 3, 4, 5].flatMap((n) => kinds.map((kind) => `${kind}/${n}`));
  const held = gate();
  const web = await startWeb({ "/": linksTo("held", ...paths), "/held": held.page });
  const job = localJob(web, ["a.test/"]);
  const run = job.start();
  await expect.poll(() => web.pages()).toContain("a.test/held");
  const results = await withFolderJob(job.out, (opened) =>
    Promise.all(kinds.map((kind) => sendCommand(opened, { action: "delete", pattern: `.*/${kind}/\\d` }))),
  );
  expect(results.map(({ done }) => done)).toEqual(kinds.map(() => 5));
  held.open();
  await job.finish(run);
  expect(web.pages()).toEqual(["a.test/", "a.test/held"]);
});
