import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { localJob } from "../support/local-crawl.ts";
import { succeed } from "../support/processes.ts";
import { S3_SECRET, startS3 } from "../support/s3-server.ts";
import { html, startWeb } from "../support/test-web.ts";
import { verifyFolder } from "../support/verify.ts";

test("files that are only in the bucket are checked there, and the manifest is uploaded with them", async () => {
  const [store, web] = [await startS3(), await startWeb({ "/": html("uploaded") })];
  const output = { formats: ["ARC", "WARC", "Mirror"], upload: { ...store.upload, deleteLocal: true } };
  const job = localJob(web, ["a.test/"], { output });
  job.write("secret.yaml", [S3_SECRET]);
  expect((await job.start().ended).code).toBe(0);
  const secrets = join(job.dir, "secret.yaml");
  const bucket = join(store.folderOf("test"), "shard-0");
  const command = "sha256sum -c checksums/*.sha256 logs/mirror.sha256*";
  const checked = await succeed("sh", ["-c", command], { cwd: bucket });
  const inBucket = checked.match(/^(w?arcs|mirror)\/.*: OK$/gm);
  expect(inBucket.length).toBeGreaterThan(2);
  expect(await commands().json("verify", job.out, "--secrets", secrets)).toMatchObject({
    damageTotal: 0,
    counts: { filesInBucket: inBucket.length, checksums: checked.match(/: OK$/gm).length },
  });
  const env = { ...process.env, AWS_ACCESS_KEY_ID: "" };
  expect(await commands([], { env }).start(["verify", job.out]).ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--secrets FILE"),
  });

  const [arc, warc] = ["arcs", "warcs"].map((folder) => `${folder}/${readdirSync(join(bucket, folder))[0]}`);
  const bytes = readFileSync(join(bucket, arc));
  bytes[30] ^= 1;
  writeFileSync(join(bucket, arc), bytes);
  rmSync(join(bucket, warc));
  expect((await verifyFolder(job.out, { secrets })).damage).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ file: `shard-0/${arc}`, offset: 0 }),
      { file: `shard-0/${warc}`, message: expect.stringContaining("is missing") },
    ]),
  );
});
