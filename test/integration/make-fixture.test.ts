import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { FORMAT_VERSION } from "../../crawler-pod/storage/keys.ts";
import { ROOT, succeed } from "../support/processes.ts";
import { storedCrawl } from "../support/stored-crawl.ts";

test.runIf(process.env.MAKE_FIXTURE)(
  "stores a paused crawl of the present format, as docs/development.md says",
  async () => {
    const { web, job } = await storedCrawl();
    web.delayMs = 500;
    const run = job.start();
    await expect.poll(() => web.pages().length).toBeGreaterThan(10);
    job.change({ checkpoint: { request: "early" } });
    await expect.poll(() => (job.status().checkpoints ? web.pages().length : 0)).toBeGreaterThan(45);
    job.change({ state: "Paused" });
    await expect.poll(() => job.status().phase).toBe("Paused");
    // Killed, so that it has open files and a log to replay.
    await run.signalGroup("SIGKILL");
    expect(job.status().progress.queued).toBeGreaterThan(10);
    const folder = `${ROOT}test/fixtures/format-${FORMAT_VERSION}`;
    mkdirSync(folder, { recursive: true });
    const leftOut = ["nats", ".door", ".pid", "LOG*"].map((name) => `--exclude=${name}`);
    await succeed("tar", ["-czf", `${folder}/paused-crawl.tar.gz`, "--numeric-owner", ...leftOut, "out"], {
      cwd: job.dir,
    });
  },
);
