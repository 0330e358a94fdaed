import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { localJob } from "../support/local-crawl.ts";
import { S3_KEYS, S3_SECRET, startS3 } from "../support/s3-server.ts";
import { html, startWeb } from "../support/test-web.ts";

const cli = commands();

async function uploadedCrawl(index) {
  const [store, web] = [await startS3(), await startWeb({ "/": html("uploaded") })];
  const job = localJob(web, ["a.test/"], { output: { index, upload: { ...store.upload, deleteLocal: true } } });
  job.write("secret.yaml", [S3_SECRET]);
  expect((await job.start().ended).code).toBe(0);
  expect(readdirSync(join(job.out, "shard-0/arcs"))).toEqual([]);
  return { store, out: job.out, url: web.url("a.test/"), secrets: ["--secrets", join(job.dir, "secret.yaml")] };
}

test("a capture is read from the bucket by its range, and what stops that is named", async () => {
  const { store, out, url, secrets } = await uploadedCrawl(true);
  store.requests.length = 0;
  expect(await cli.text("captures", out)).toContain(url);
  expect(store.requests).toEqual([]);
  const noKeys = commands([], { env: { AWS_ACCESS_KEY_ID: "" } });
  expect(await noKeys.refusal("get", out, url)).toContain("Secret s3 as --secrets FILE");
  expect(await commands([], { env: S3_KEYS }).text("get", out, url)).toBe("uploaded");
  expect(store.requests.map(({ status }) => status)).toEqual([206]);

  rmSync(join(store.folderOf("test"), "shard-0/arcs"), { recursive: true });
  expect(await cli.refusal("get", out, url, ...secrets)).toMatch(/shard-0\/arcs\/IAH-\S+: is missing/);
});

test("a capture is found in a file that is only in the bucket, even with no index", async () => {
  const { out, url, secrets } = await uploadedCrawl(false);
  expect(await cli.text("get", out, url, ...secrets)).toBe("uploaded");
});
