import { mkdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTree } from "../../test/support/crawl-output.ts";
import { scratch } from "../../test/support/scratch.ts";
import { ShardFolder } from "../storage/shard-folder.ts";
import { MirrorWriter } from "./mirror-writer.ts";

async function openMirror(root = scratch()) {
  const folder = await ShardFolder.open(root, "job");
  const mirror = new MirrorWriter(folder);
  const write = (version, content = new TextEncoder().encode(`${version}`)) => {
    mirror.write({ url: "http://a.test/x", content, time: version, digest: `${version}`, whole: true });
    // A crawl frees a record's buffer at once.
    content.buffer?.transfer(0);
  };
  const writeLarge = (version, length) => {
    const file = join(root, "spool", `${version}`);
    writeFileSync(file, Buffer.alloc(length, `${version}`));
    write(version, { file, length });
  };
  /** The first character of each file, the oldest first. */
  const versions = () =>
    Object.entries(readTree(join(root, "mirror")))
      .sort()
      .map(([, bytes]) => bytes.toString("latin1", 0, 1));
  return { root, folder, write, writeLarge, versions };
}

test("versions that follow each other within a commit, or while one is hashed, are all kept in their order", async () => {
  const { folder, write, writeLarge, versions } = await openMirror();
  writeLarge(1, 40 << 20);
  await folder.committer.commit();
  write(2);
  writeLarge(3, 1000);
  write(4);
  folder.files.finishAll();
  await folder.committer.commit();
  await folder.close();
  expect(versions()).toEqual(["1", "2", "3", "4"]);
});

test("a replacement that is cut off between its commit and its rename is completed at the next start", async () => {
  const { root, folder, write, versions } = await openMirror();
  const file = join(root, "mirror/a.test/x");
  write(1);
  await folder.committer.commit();
  write(2);
  // No file can be renamed onto a folder.
  rmSync(file);
  mkdirSync(file);
  await expect(folder.committer.commit()).rejects.toThrow("EISDIR");
  await folder.close();
  rmdirSync(file);
  writeFileSync(file, "1");

  await (await openMirror(root)).folder.close();
  expect([readFileSync(file, "utf8"), versions()]).toEqual(["2", ["1", "2"]]);
});
