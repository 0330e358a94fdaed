import { hash, randomBytes } from "node:crypto";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch.ts";
import { committedLengths } from "../../crawler-pod/pod/served-shard.ts";
import { keys } from "../../crawler-pod/storage/keys.ts";
import { writeFinalChecksums } from "../../crawler-pod/storage/manifest-files.ts";
import { ShardFolder } from "../../crawler-pod/storage/shard-folder.ts";

const lineOf = (bytes, path) => `${hash("sha256", bytes)}  ${path}\n`;
const read = (root, path) => readFileSync(join(root, path), "utf8");

/** Opens a folder, and closes it with no further commit, as a kill would. */
async function session(root, work = () => undefined) {
  const folder = await ShardFolder.open(root, "job");
  try {
    await work(folder);
  } finally {
    await folder.close();
  }
}

test("a checksum covers what was written before a kill, but not what the kill took back", async () => {
  const root = scratch();
  await session(root, ({ files, committer }) => {
    files.append("arcs/a.arc.open", "one ");
    files.append("index/a.arc.cdxj.open", "z\n");
    return committer.commit();
  });
  appendFileSync(join(root, "arcs/a.arc.open"), "never committed");
  await session(root, ({ files, committer }) => {
    files.append("arcs/a.arc.open", "two");
    files.append("index/a.arc.cdxj.open", "a\n");
    for (const path of ["arcs/a.arc", "index/a.arc.cdxj"]) files.finish(`${path}.open`, path);
    return committer.commit();
  });
  expect(read(root, "checksums/a.arc.sha256")).toBe(lineOf("one two", "arcs/a.arc"));
  expect(read(root, "checksums/a.arc.cdxj.sha256")).toBe(lineOf("a\nz\n", "index/a.arc.cdxj"));
});

test.each([true, false])(
  "a kill before the renames leaves a file with its checksum (committed: %s)",
  async (durable) => {
    const root = scratch();
    await session(root, async ({ files, store }) => {
      files.append("arcs/a.arc.open", "one");
      files.finish("arcs/a.arc.open", "arcs/a.arc");
      const sealed = files.seal();
      store.put(keys.files, sealed.state);
      await sealed.write();
      if (durable) await store.seal()();
    });
    await session(root);
    const paths = ["arcs/a.arc", "checksums/a.arc.sha256", "arcs/a.arc.open", "checksums/a.arc.sha256.open"];
    expect(paths.map((path) => existsSync(join(root, path)))).toEqual([durable, durable, false, false]);
    if (durable) expect(read(root, paths[1])).toBe(lineOf("one", "arcs/a.arc"));
  },
);

test("a large file that a worker has written is closed once it is hashed, also after a kill", async () => {
  const root = scratch();
  const bytes = Buffer.alloc(33 << 20, randomBytes(999));
  await session(root, ({ files, committer }) => {
    const file = join(root, "spool/large");
    writeFileSync(file, bytes);
    files.append("arcs/a.arc.open", { file, length: bytes.length });
    files.finish("arcs/a.arc.open", "arcs/a.arc");
    return committer.commit();
  });
  expect(existsSync(join(root, "arcs/a.arc"))).toBe(false);
  await session(root, ({ committer }) =>
    expect.poll(() => committer.commit().then(() => existsSync(join(root, "arcs/a.arc")))).toBe(true),
  );
  expect(read(root, "checksums/a.arc.sha256")).toBe(lineOf(bytes, "arcs/a.arc"));
});

test("the final checksums have the live logs and the other checksums, and go with the next write", async () => {
  await session(scratch(), async ({ path: root, files, committer }) => {
    files.append("logs/crawl.log", "old\n");
    files.finish("logs/crawl.log", "logs/crawl.log.cp00001");
    await committer.commit();
    files.append("logs/crawl.log", "new\n");
    await committer.commit();
    await writeFinalChecksums(files);
    const rotated = lineOf("old\n", "logs/crawl.log.cp00001");
    expect(read(root, "checksums/final.sha256")).toBe(
      lineOf("new\n", "logs/crawl.log") + lineOf(rotated, "checksums/crawl.log.cp00001.sha256"),
    );
    files.append("logs/crawl.log", "more\n");
    await committer.commit();
    expect(existsSync(join(root, "checksums/final.sha256"))).toBe(false);
  });
});

test("after a kill, a rotated log's length is not taken for that of its successor", async () => {
  const root = scratch();
  await session(root, ({ files, committer }) => {
    files.append("logs/crawl.log", "old\n");
    files.finish("logs/crawl.log", "logs/crawl.log.cp00001");
    return committer.commit();
  });
  writeFileSync(join(root, "logs/crawl.log"), "never committed\n");
  expect((await committedLengths({ root, closed: true }))()).toEqual({});
});
