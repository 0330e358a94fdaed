// How long checkpoints hold up a busy crawl of three shards, as its servers see it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { JobStatus } from "../../crds/job-status.ts";

const [HOSTS, PHASE_MS] = [30, 30_000];
const lastRequest = new Map<number, number>();
let longestGap = 0;

/** Host 0 sends one endless download. The others have endless trees of pages. */
async function serve(host: number): Promise<string> {
  const server = createServer(({ url = "" }, response) => {
    if (!url.startsWith("/p")) return void response.writeHead(404).end();
    response.setHeader("content-type", "text/html");
    if (host === 0) return void setInterval(() => response.write("x"), 100);
    const now = performance.now();
    longestGap = Math.max(longestGap, now - (lastRequest.get(host) ?? now));
    lastRequest.set(host, now);
    response.end(
      Array.from("0123456789", (digit) => `<a href=${url}${digit}>`)
        .join("")
        .padEnd(10_000),
    );
  });
  await once(server.listen(0, `127.0.1.${host + 1}`), "listening");
  return `http://127.0.1.${host + 1}:${(server.address() as AddressInfo).port}/p`;
}

const dir = mkdtempSync(join(tmpdir(), "trawl-bench-"));
const seeds = await Promise.all(Array.from({ length: HOSTS }, (_, host) => serve(host)));
const settings = {
  identity: { contactUrl: "https://example.org/", from: "a@example.org" },
  politeness: { delayFactor: 0, minDelay: "20ms" },
};

function apply(checkpoint: object): void {
  const spec = { seeds, settings, checkpoint, replicas: 3 };
  writeFileSync(
    join(dir, "new"),
    JSON.stringify({ apiVersion: "trawl.dev/v1", kind: "CrawlJob", metadata: { name: "bench" }, spec }),
  );
  renameSync(join(dir, "new"), join(dir, "job.yaml"));
}

async function measure(): Promise<void> {
  longestGap = 0;
  await sleep(PHASE_MS);
  const { control, progress } = JSON.parse(readFileSync(join(dir, "out/status.json"), "utf8")) as JobStatus;
  const state = `${control?.checkpoint?.number ?? 0} checkpoints, ${progress?.queued} URIs queued, ${progress?.rate}`;
  console.log(`${state}: a host waited at most ${Math.round(longestGap)} ms between two requests`);
}

apply({});
const run = spawn(
  process.execPath,
  [join(import.meta.dirname, "../../cli/trawl.ts"), "run", "job.yaml", "--out", "out"],
  { cwd: dir },
);
await sleep(10_000);
await measure();
apply({ every: "3s" });
await measure();
run.kill();
await once(run, "close");
rmSync(dir, { recursive: true });
process.exit();
