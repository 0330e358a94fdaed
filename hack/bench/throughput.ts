// Runs each crawler on each workload, or those that the arguments name, and prints a row for each run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const DIR = process.env.BENCH_DIR ?? "";
const LIMIT_SECONDS = 900;

interface Workload {
  seeds: string[];
  documents: number;
  delayMs: number;
}

const WORKLOADS: Record<string, Workload> = {
  docs: { seeds: Array.from({ length: 10 }, (_, n) => `http://d${n}.test/`), documents: 17_000, delayMs: 0 },
  broad: {
    seeds: Array.from({ length: 5000 }, (_, n) => `http://h${n}.test/page/0`),
    documents: 50_000,
    delayMs: 1000,
  },
};

function trawl({ delayMs }: Workload, cwd: string): string[] {
  const settings = {
    identity: { contactUrl: "https://example.org/", from: "bench@example.org" },
    politeness: { delayFactor: 0, minDelay: `${delayMs}ms` },
    // The manuals have embeds on hosts that do not exist here.
    retry: { max: 0 },
    fetch: { allowNetworks: ["127.0.0.0/8"] },
    output: { formats: ["WARC"] },
  };
  const spec = { seedsFrom: [{ file: "seeds.txt" }], settings };
  writeFileSync(
    join(cwd, "job.yaml"),
    JSON.stringify({ apiVersion: "trawl.dev/v1", kind: "CrawlJob", metadata: { name: "bench" }, spec }),
  );
  const flags = process.env.NODE_FLAGS?.split(" ") ?? [];
  return [
    process.execPath,
    ...flags,
    join(import.meta.dirname, "../../cli/trawl.ts"),
    "run",
    "job.yaml",
    "--out",
    "out",
  ];
}

/** Each gives its command, or nothing for a workload that it sits out. */
const CRAWLERS: Record<string, (workload: Workload, cwd: string) => string[] | undefined> = {
  trawl,
  bare: ({ delayMs }) => [process.execPath, join(import.meta.dirname, "bare.mjs"), String(delayMs)],
  wget: ({ delayMs }) =>
    delayMs ? undefined : "wget -q -r -p -l inf --no-proxy --delete-after -nd --warc-file=wget -i seeds.txt".split(" "),
};

async function stats(): Promise<{ documents: number; seconds: number }> {
  return (await fetch("http://127.0.0.1/-/stats")).json() as Promise<{ documents: number; seconds: number }>;
}

async function measure(workload: Workload, command: string[], cwd: string): Promise<string[]> {
  const web = spawn(join(DIR, "web"), { stdio: "inherit" });
  try {
    while (web.exitCode === null && !(await stats().catch(() => undefined))) await sleep(100);
    await once(
      spawn("time", ["-o", "usage", "-f", "%U %S %M", "timeout", String(LIMIT_SECONDS), ...command], {
        cwd,
        stdio: ["ignore", openSync(join(cwd, "output"), "w"), "ignore"],
      }),
      "close",
    );
    const { documents, seconds } = await stats();
    const [user = 0, system = 0, peakKb = 0] = readFileSync(join(cwd, "usage"), "utf8")
      .trim()
      .split(/\s+/)
      .slice(-3)
      .map(Number);
    const archives = readdirSync(cwd, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith(".warc.gz"),
    );
    const bytes = archives.reduce((sum, name) => sum + statSync(join(cwd, name)).size, 0);
    const count = documents < workload.documents ? `${documents}, which is too few to count` : String(documents);
    return [
      count,
      (documents / seconds).toFixed(0),
      ((1000 * (user + system)) / documents).toFixed(2),
      (peakKb / 1024).toFixed(0),
      (bytes / 2 ** 20).toFixed(0),
    ];
  } finally {
    web.kill();
    await once(web, "close");
  }
}

function chosen<T>(all: Record<string, T>): [string, T][] {
  const named = Object.entries(all).filter(([name]) => process.argv.includes(name));
  return named.length > 0 ? named : Object.entries(all);
}

console.log(
  "| Workload | Crawler | Documents | A second | CPU ms each | Peak MB | Archive MB |\n|---|---|---|---|---|---|---|",
);
for (const [workloadName, workload] of chosen(WORKLOADS)) {
  for (const [name, commandFor] of chosen(CRAWLERS)) {
    const cwd = join(DIR, `${workloadName}-${name}`);
    rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd);
    writeFileSync(join(cwd, "seeds.txt"), workload.seeds.join("\n"));
    const command = commandFor(workload, cwd);
    if (command) console.log(`| ${[workloadName, name, ...(await measure(workload, command, cwd))].join(" | ")} |`);
  }
}
