import { cpSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readStoredPlan } from "../../cli/folder/stored-plan.ts";
import { addExclusion } from "../../cli/job/exclusions.ts";
import { withFolderJob } from "../../cli/job/open-job.ts";
import { resumeDetached, startDetached } from "../../cli/local/detached-run.ts";
import { commands } from "../support/commands.ts";
import { readTree } from "../support/crawl-output.ts";
import { localJob, secret } from "../support/local-crawl.ts";
import { ROOT, succeed } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { gate, linksTo, startWeb } from "../support/test-web.ts";

test("a crawl goes on from its folder alone, with the edits of commands, and keeps no Secret", async () => {
  const held = gate(linksTo("later"));
  const web = await startWeb({ "/": linksTo("held"), "/held": held.page });
  const credentials = [{ server: "a.test", secretName: "login" }];
  const job = localJob(web, [], { credentials }, { state: "Paused", seedsFrom: [{ file: "seeds.txt" }] });
  const secrets = join(job.dir, "secrets.yaml");
  job.write("seeds.txt", web.url("a.test/"));
  job.write("secrets.yaml", [secret("login", "me", "hunter2")]);
  const plan = () => readStoredPlan(job.out)?.plan;
  const steer = (use) => withFolderJob(job.out, use);
  const isRunning = async () => (await steer((opened) => opened.read())).hasController;

  await expect(startDetached([job.file], job.out)).rejects.toThrow("login");
  expect(existsSync(job.out)).toBe(false);
  const { pid } = await startDetached([job.file, secrets], job.out);
  onTestFinished(async () => void ((await isRunning()) && process.kill(pid, "SIGKILL")));
  await expect(resumeDetached(job.out)).rejects.toThrow("another crawl is running");

  await steer((opened) => opened.edit({ patch: { request: "one", ignoreScope: true } }));
  await expect.poll(() => plan()?.patch).toMatchObject({ request: "one", ignoreScope: true });
  await steer((opened) => opened.edit({ patch: { request: "two" } }));
  await expect.poll(() => plan().patch).toMatchObject({ request: "two", ignoreScope: false });
  await steer((opened) => opened.edit({ patch: null }));
  await steer((opened) => opened.editSettings((own) => ({ ...own, scope: { maxHops: 7, maxPathDepth: 8 } })));
  await expect.poll(() => plan().settings.scope).toEqual({ maxHops: 7, maxPathDepth: 8 });
  expect(plan().patch).toBeUndefined();
  job.edit({ credentials, scope: { maxHops: 9 } });
  await expect.poll(() => plan().settings.scope).toEqual({ maxHops: 9, maxPathDepth: 8 });
  process.kill(pid, "SIGTERM");
  await expect.poll(isRunning).toBe(false);

  const trawl = commands([], { cwd: "/" });
  await trawl.text("resume", job.out);
  const noted = trawl.start(["run", job.out]);
  await expect.poll(() => held.asked).toBe(true);
  expect((await noted.signalGroup("SIGKILL")).stderr).not.toContain("kept in");

  const moved = join(job.dir, "moved");
  renameSync(job.out, moved);
  renameSync(secrets, join(job.dir, "login.yaml"));
  rmSync(join(job.dir, "seeds.txt"));
  expect(await trawl.refusal("run", moved)).toContain("needs the Secret login");
  held.open();
  const last = await trawl.start(["run", moved, join(job.dir, "login.yaml")]).ended;
  renameSync(moved, job.out);
  expect(last, last.stderr).toMatchObject({ code: 0, stderr: expect.stringContaining("secrets.yaml is gone") });
  expect(web.pages()).toContain("a.test/later");
  expect(plan().settings.scope).toEqual({ maxHops: 9, maxPathDepth: 8 });
  for (const path of Object.keys(readTree(job.out)))
    expect(readFileSync(join(job.out, path), "latin1"), path).not.toContain("hunter2");

  // The same file and name, for another site.
  renameSync(join(job.dir, "login.yaml"), secrets);
  writeFileSync(job.file, readFileSync(job.file, "utf8").replace("seeds.txt", "other.txt"));
  const again = await trawl.start(["run", job.out, secrets]).ended;
  expect(again.stderr).toContain("now describes another job");
  expect(again.stdout).toContain("had already ended");

  const copy = join(job.dir, "copy");
  cpSync(job.out, copy, { recursive: true, filter: (path) => !path.endsWith("/state") });
  await expect(resumeDetached(copy)).rejects.toThrow("trawl cp");
});

test("a crawl of the first release goes on from its folder with the plan that it has, and takes an exclusion", async () => {
  const dir = scratch();
  await succeed("tar", ["-xzf", `${ROOT}test/fixtures/format-1/paused-crawl.tar.gz`], { cwd: dir });
  const out = join(dir, "out");
  const before = readStoredPlan(out);
  const { pid } = await resumeDetached(out);
  await withFolderJob(out, async (job) => {
    onTestFinished(async () => void ((await job.read()).hasController && process.kill(pid, "SIGKILL")));
    expect((await job.read()).status).toMatchObject({ phase: "Paused", control: { revision: before.revision } });
    const { dropped } = await addExclusion(job, "h1.test");
    expect(dropped).toBeGreaterThan(0);
    const { settings } = before.plan;
    const rules = [{ decision: "Reject", uriMatches: ".*h1\\.test.*" }];
    expect(readStoredPlan(out).plan.settings).toEqual({ ...settings, scope: { ...settings.scope, rules } });
    process.kill(pid, "SIGTERM");
    await expect.poll(async () => (await job.read()).hasController).toBe(false);
  });
});
