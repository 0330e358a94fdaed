// Times `trawl verify` on the files of a large crawl, and tells its peak memory.
// Usage: hack/with-node node hack/bench/verify.ts [RECORDS [BYTES OF A PAGE]]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shardFolder, writeStatus } from "../../cli/folder/run-folder.ts";
import { arcForm } from "../../crawler-pod/archive/arc-format.ts";
import { ArchiveWriter } from "../../crawler-pod/archive/archive-writer.ts";
import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import { digestOf } from "../../crawler-pod/archive/digest.ts";
import { gzipLevelOf, packRecord } from "../../crawler-pod/archive/record.ts";
import { Logs } from "../../crawler-pod/logs/logs.ts";
import { writeFinalChecksums } from "../../crawler-pod/storage/manifest-files.ts";
import { ShardFolder } from "../../crawler-pod/storage/shard-folder.ts";
import { output as outputSchema } from "../../crds/settings/output.ts";

const TRAWL = join(import.meta.dirname, "../../cli/bin/trawl.js");
const HEAD = Buffer.from("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n");
const PROVENANCE = { software: "", hostname: "bench", job: "bench", userAgent: "", from: "", robots: "" };
const TELL_USAGE = "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

const records = Number(process.argv[2] ?? 1_000_000);
const pageBytes = Number(process.argv[3] ?? 200);

/** One shard, since what is held in memory is a shard's. */
async function writeCrawl(out: string): Promise<void> {
  const folder = await ShardFolder.open(shardFolder(out, 0), "bench");
  const archive = new ArchiveWriter(folder.store, folder.files);
  const logs = new Logs(folder.files, folder.committer);
  const output = outputSchema.parse({});
  const links = Array.from({ length: pageBytes / 20 }, (_, n) => `<a href="/${(n * 2654435761) % 1e9}">${n}</a>`);
  const text = links.join("").slice(0, pageBytes);
  for (let number = 0; number < records; number++) {
    const url = `https://www.host${number % 997}.test/section/${number % 31}/article-${number}.html`;
    const facts = { url, address: "192.0.2.1", time: Date.UTC(2026, 0) + number, mediaType: "text/html" };
    const body = Buffer.from(`${number}${text}`);
    const wire = Buffer.concat([HEAD, body]);
    const record = packRecord(arcForm(facts, wire.length), wire, gzipLevelOf(output));
    const entry = { ...facts, key: indexKey(url), status: 200, digest: digestOf(body) };
    archive.write("ARC", { records: [record], entry }, output, PROVENANCE);
    logs.finished(
      { url, hops: "L" },
      { ...entry, size: body.length, timing: { start: facts.time, end: facts.time } },
      0,
    );
    if (folder.committer.behind) await folder.committer.commit();
  }
  archive.closeFiles();
  await folder.committer.commit();
  writeFileSync(join(folder.path, "config/plan-0.json"), JSON.stringify({ name: "bench", settings: {} }));
  await writeFinalChecksums(folder.files);
  await folder.close();
  const control = { epoch: 1, revision: "0", revisedAt: 0, shards: 1, generation: 1, volumes: [folder.volume] };
  writeStatus(out, { phase: "Succeeded", control: { action: "Stop", ...control } });
}

const out = mkdtempSync(join(tmpdir(), "trawl-verify-"));
try {
  await writeCrawl(out);
  const start = performance.now();
  const run = spawnSync(process.execPath, ["--import", TELL_USAGE, TRAWL, "verify", out], { encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(`trawl verify failed:\n${run.stdout}${run.stderr}`);
  const usage = JSON.parse(run.stderr.trim().split("\n").at(-1) ?? "") as NodeJS.ResourceUsage;
  const processor = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  console.log(
    `${run.stdout}${seconds.toFixed(1)} s, ${processor.toFixed(1)} s of CPU, ${usage.maxRSS >> 10} MiB at most`,
  );
} finally {
  rmSync(out, { recursive: true });
}
