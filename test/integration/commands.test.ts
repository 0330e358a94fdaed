import { expect, test } from "vitest";
import { tourOfCommands } from "../support/command-tour.ts";
import { commands } from "../support/commands.ts";
import { localJob } from "../support/local-crawl.ts";
import { expectReportsAgree } from "../support/reports.ts";
import { scratch } from "../support/scratch.ts";
import { startSteeredSite } from "../support/steered-site.ts";

const cli = commands();

test("every command works on a local run's folder", { timeout: 480_000 }, async () => {
  const web = await startSteeredSite();
  const job = localJob(web, web.seeds, {}, { replicas: 2 });
  const run = job.start();
  await expect.poll(() => job.status().phase).toBe("Running");
  await tourOfCommands(web, cli, job.out);
  expectReportsAgree(job.out, await job.finish(run));
});

test("what a command has asked for outlasts the run, until the YAML changes that field", async () => {
  const web = await startSteeredSite();
  web.stuck.open();
  const job = localJob(web, web.seeds);
  const first = job.start();
  await expect.poll(() => job.status().phase).toBe("Running");
  await cli.text("pause", job.out);
  await first.signalGroup("SIGKILL");
  expect(await cli.text("status", job.out)).toMatch(/^test is Interrupted: No crawl is running/);
  expect(await cli.refusal("frontier", "delete", job.out, ".*")).toContain("no crawl is running in");

  const second = job.start();
  await expect.poll(async () => (await cli.json("status", job.out)).pods[0]?.state).toBe("paused");
  job.change({ state: "Stopped" });
  expect((await job.finish(second)).stdout).toMatch(/^Stopped/);
});

test("mistakes in a command are named", async () => {
  const web = await startSteeredSite();
  const { out } = await localJob(web, [web.seeds[1]]).finish();
  for (const [args, message] of [
    [["status", scratch()], "is not a crawl's folder"],
    [["status", "./nowhere"], "./nowhere: there is no such folder"],
    [["logs", out, "crawls"], "there is no log named crawls; there are crawl, "],
    [["logs", out, "--grep", "("], "the pattern: Invalid regular expression"],
    [["logs", out, "--since", "yesterday"], "yesterday: is neither a time"],
    [["logs", out, "--tail", "-1"], "It must be a whole number"],
    [["frontier", "list", out, "("], "the pattern: "],
    [["report", "toString", out], "there is no report named toString"],
    [["status", out, "-o", "yaml"], "Allowed choices are text, json"],
    [["hoppath", out, "http://never.test/"], "no such URI is in the log or the frontier"],
    [["bundle", out, "-f", "/proc/none/x.tar"], "cannot write /proc/none/x.tar"],
    [["restore", out], "test has no checkpoint"],
    [["selftest", "Nope"], "there is no test named Nope"],
  ])
    expect(await cli.refusal(...args)).toContain(message);
});

test("the self-test passes", async () => {
  const results = await cli.json("selftest");
  expect([results.length, results.flatMap(({ faults }) => faults)]).toEqual([11, []]);
});
