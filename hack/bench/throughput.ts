import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { broadSeeds, emptyFolder, webStats, withWeb } from "./bench-web.ts";
import { bare, heritrix, trawl, wget, type Workload } from "./crawlers.ts";

const LIMIT_SECONDS = 900;

/** With the documents that a run must fetch to count. */
const WORKLOADS: Record<string, Workload & { documents: number }> = {
  docs: { seeds: Array.from({ length: 10 }, (_, n) => `http://d${n}.test/`), documents: 17_000, delayMs: 0 },
  broad: { seeds: broadSeeds(5000), documents: 50_000, delayMs: 1000 },
};

export interface WholeRun {
  documents: number;
  perSecond: number;
  /** For each document, with the children that the command has waited for. */
  cpuMs: number;
  /** Of the largest process. */
  peakMb: number;
}

/** Runs a crawler to its end, against the web that is up. */
export async function measureRun(command: string[], cwd: string): Promise<WholeRun> {
  const output = openSync(join(cwd, "output"), "w");
  const timed = ["-o", "usage", "-f", "%U %S %M", "timeout", String(LIMIT_SECONDS), ...command];
  await once(spawn("time", timed, { cwd, stdio: ["ignore", output, output] }), "close");
  const { documents, seconds } = await webStats();
  const usage = readFileSync(join(cwd, "usage"), "utf8").trim().split(/\s+/);
  const [user = 0, system = 0, peakKb = 0] = usage.slice(-3).map(Number);
  return {
    documents,
    perSecond: documents / seconds,
    cpuMs: (1000 * (user + system)) / documents,
    peakMb: peakKb / 1024,
  };
}

/** Links are not followed, since Heritrix has one to its latest run. */
export function bytesUnder(folder: string, suffix = ""): number {
  return readdirSync(folder, { withFileTypes: true }).reduce((sum, entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return sum + bytesUnder(path, suffix);
    return entry.name.endsWith(suffix) ? sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0) : sum;
  }, 0);
}

/** Prints a row for each crawler on each workload, or for those that `words` name. */
export async function compareCrawlers(words: string[]): Promise<void> {
  const chosen = <T>(all: Record<string, T>): [string, T][] => {
    const named = Object.entries(all).filter(([name]) => words.includes(name));
    return named.length > 0 ? named : Object.entries(all);
  };
  console.log(
    "| Workload | Crawler | Documents | A second | CPU ms each | Peak MB | Archive MB |\n|---|---|---|---|---|---|---|",
  );
  for (const [workloadName, workload] of chosen(WORKLOADS)) {
    for (const [name, prepare] of chosen({ trawl, bare, wget, heritrix })) {
      const cwd = emptyFolder(`${workloadName}-${name}`);
      const command = prepare(workload, cwd);
      if (!command) continue;
      const { documents, perSecond, cpuMs, peakMb } = await withWeb([], () => measureRun(command, cwd));
      const count = documents < workload.documents ? `${documents}, which is too few to count` : documents;
      const archiveMb = bytesUnder(cwd, ".warc.gz") / 2 ** 20;
      const figures = [count, perSecond.toFixed(0), cpuMs.toFixed(2), peakMb.toFixed(0), archiveMb.toFixed(0)];
      console.log(`| ${[workloadName, name, ...figures].join(" | ")} |`);
    }
  }
}
