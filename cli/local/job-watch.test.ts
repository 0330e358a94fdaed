import { expect, test } from "vitest";
import { localJob } from "../../test/support/local-crawl.ts";
import { startWeb } from "../../test/support/test-web.ts";
import { sourceOfFiles } from "./job-source.ts";
import { JobWatch } from "./job-watch.ts";

test("an edit that is saved while a run starts is followed", async () => {
  const job = localJob(await startWeb({}), ["a.test/"]);
  const source = await sourceOfFiles([job.file], {});
  job.change({ state: "Paused" });
  const watch = await JobWatch.open(source, job.out);
  await watch.refresh();
  expect(watch.job.spec.state).toBe("Paused");
});
