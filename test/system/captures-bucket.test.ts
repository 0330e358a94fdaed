import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { localJob } from "../support/local-crawl.ts";
import { S3_SECRET, startS3 } from "../support/s3-server.ts";
import { html, startWeb } from "../support/test-web.ts";

test("a capture is found in a file that is only in the bucket, even with no index", async () => {
  const [store, web] = [await startS3(), await startWeb({ "/": html("uploaded") })];
  const job = localJob(web, ["a.test/"], { output: { index: false, upload: { ...store.upload, deleteLocal: true } } });
  job.write("secret.yaml", [S3_SECRET]);
  expect((await job.start().ended).code).toBe(0);
  expect(readdirSync(join(job.out, "shard-0/arcs"))).toEqual([]);
  const secrets = join(job.dir, "secret.yaml");
  expect(await commands().text("get", job.out, web.url("a.test/"), "--secrets", secrets)).toBe("uploaded");
});
