// Each of these sets a crawler up in a folder, and gives the command that runs it there.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { BENCH_DIR } from "./bench-web.ts";
import { SCOPE_RULES } from "./scope-rules.ts";

export interface Workload {
  seeds: string[];
  delayMs: number;
}

export const JOB = "bench";
/** The schema's limit on spec.seeds. */
const MOST_INLINE_SEEDS = 10_000;

function writeSeedList(seeds: string[], cwd: string): void {
  writeFileSync(join(cwd, "seeds.txt"), seeds.join("\n"));
}

function seedFields(seeds: string[], cwd: string): WrittenJobSpec {
  if (seeds.length <= MOST_INLINE_SEEDS) return { seeds };
  writeSeedList(seeds, cwd);
  return { seedsFrom: [{ file: "seeds.txt" }] };
}

/** Called again, it edits the job. */
export function trawl({ seeds, delayMs }: Workload, cwd: string, more: WrittenJobSpec = {}): string[] {
  const settings = mergeSettings(
    {
      identity: { contactUrl: "https://example.org/", from: "bench@example.org" },
      politeness: { delayFactor: 0, minDelay: `${delayMs}ms` },
      // The manuals have embeds on hosts that do not exist here.
      retry: { max: 0 },
      // The resolver here drops nothing, and the other crawlers have no bound.
      fetch: { allowNetworks: ["127.0.0.0/8"], dnsQueriesPerSecond: 0 },
      output: { formats: ["WARC"] },
      scope: { rules: SCOPE_RULES },
    },
    more.settings,
  );
  const job = {
    apiVersion: "trawl.dev/v1",
    kind: "CrawlJob",
    metadata: { name: JOB },
    spec: { ...seedFields(seeds, cwd), ...more, settings },
  };
  writeFileSync(join(cwd, "new.yaml"), JSON.stringify(job));
  renameSync(join(cwd, "new.yaml"), join(cwd, "job.yaml"));
  const flags = process.env.NODE_FLAGS?.split(" ") ?? [];
  return [process.execPath, ...flags, join(BENCH_DIR, "app/dist/cli/trawl.js"), "run", "job.yaml", "--out", "out"];
}

export function bare({ seeds, delayMs }: Workload, cwd: string): string[] {
  writeSeedList(seeds, cwd);
  return [process.execPath, join(import.meta.dirname, "bare.mjs"), String(delayMs)];
}

/** It fetches one URL at a time, so it sits out a workload with delays. */
export function wget({ seeds, delayMs }: Workload): string[] | undefined {
  return delayMs
    ? undefined
    : [
        ..."wget -q -r -p -l inf --no-proxy --no-check-certificate --delete-after -nd --warc-file=wget".split(" "),
        ...seeds,
      ];
}

/** The executable that ZENO names. It cannot rest a host after each reply, so it sits out a workload with delays. */
export function zeno({ seeds, delayMs }: Workload, cwd: string): string[] | undefined {
  const program = process.env.ZENO;
  if (!program || delayMs) return undefined;
  writeSeedList(seeds, cwd);
  const scope = "--max-hops 20 --max-retry 0 --include-string .test/ --workers 25 --disable-rate-limit";
  const output = "--disable-local-dedupe --warc-pool-size 2 --warc-digest-algorithm sha1 --min-space-required 1";
  return [program, ...`get list seeds.txt --job ${JOB} ${scope} ${output} --no-stdout-log`.split(" ")];
}

/** The default job of the installation that HERITRIX_HOME names. */
export function heritrix({ seeds, delayMs }: Workload, cwd: string): string[] | undefined {
  const home = process.env.HERITRIX_HOME;
  if (!home) return undefined;
  const engine = readdirSync(join(home, "lib")).find((name) => name.startsWith("heritrix-engine")) ?? "";
  const profile = "org/archive/crawler/restlet/profile-crawler-beans.cxml";
  const overrides = Object.entries({
    "metadata.operatorContactUrl": "https://example.org/",
    "disposition.delayFactor": 0,
    "disposition.minDelayMs": delayMs,
    "frontier.maxRetries": 5,
    "frontier.retryDelaySeconds": 0,
    "crawlController.maxToeThreads": delayMs ? 50 : 10,
    "crawlController.pauseAtStart": false,
    "warcWriter.poolMaxActive": 2,
  }).map((pair) => pair.join("="));
  const beans = execFileSync("unzip", ["-p", join(home, "lib", engine), profile], { encoding: "utf8" })
    .replace(/^metadata\.operatorContactUrl=.*/m, overrides.join("\n"))
    .replace(/^https?:\/\/example\.example\/example/m, seeds.join("\n"));
  mkdirSync(join(cwd, "jobs", JOB), { recursive: true });
  writeFileSync(join(cwd, "jobs", JOB, "crawler-beans.cxml"), beans);
  const java = ["java", "-Xmx2g", "-cp", join(home, "lib/*"), `-Dheritrix.home=${home}`];
  return [...java, "org.archive.crawler.Heritrix", "-a", "bench:bench", "-j", "jobs", "-r", JOB];
}
