import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { broadSeeds, emptyFolder, webStats, withWeb } from "./bench-web.ts";
import { bare, heritrix, trawl, wget, type Workload, zeno } from "./crawlers.ts";

const LIMIT_SECONDS = 900;
export const ROUNDS = Number(process.env.ROUNDS ?? 3);

/** With the documents that a run must fetch to count. */
const WORKLOADS: Record<string, Workload & { documents: number }> = {
  docs: { seeds: Array.from({ length: 10 }, (_, n) => `http://d${n}.test/`), documents: 17_000, delayMs: 0 },
  broad: { seeds: broadSeeds(5000), documents: 50_000, delayMs: 1000 },
  mixed: { seeds: Array.from({ length: 200 }, (_, n) => `https://w${n}.test/0.html`), documents: 14_400, delayMs: 0 },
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

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

type ArchivedRun = WholeRun & { archiveMb: number };
type Crawler = (workload: Workload, cwd: string) => string[] | undefined;

/** The crawlers take turns, so that a slow spell of the machine meets them all. */
async function runInTurns(
  workloadName: string,
  workload: Workload,
  crawlers: [string, Crawler][],
): Promise<Map<string, ArchivedRun[]>> {
  const runs = new Map<string, ArchivedRun[]>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, prepare] of crawlers) {
      const cwd = emptyFolder(`${workloadName}-${name}`);
      const command = prepare(workload, cwd);
      if (!command) continue;
      const run = await withWeb([], () => measureRun(command, cwd));
      runs.set(name, [...(runs.get(name) ?? []), { ...run, archiveMb: bytesUnder(cwd, ".warc.gz") / 2 ** 20 }]);
    }
  }
  return runs;
}

function figuresOf(runs: ArchivedRun[], documents: number, bareRuns: ArchivedRun[] = []): string[] {
  const middle = (figure: keyof ArchivedRun, of = runs): number => median(of.map((run) => run[figure]));
  const fewest = Math.min(...runs.map((run) => run.documents));
  return [
    fewest < documents ? `${fewest}, which is too few to count` : String(fewest),
    `${middle("perSecond").toFixed(0)} (${runs.map((run) => run.perSecond.toFixed(0)).join(", ")})`,
    bareRuns.length > 0 ? (middle("perSecond") / middle("perSecond", bareRuns)).toFixed(2) : "",
    middle("cpuMs").toFixed(2),
    middle("peakMb").toFixed(0),
    middle("archiveMb").toFixed(0),
  ];
}

/** Prints a row of medians for each crawler on each workload, or for those that `words` name. */
export async function compareCrawlers(words: string[]): Promise<void> {
  const chosen = <T>(all: Record<string, T>): [string, T][] => {
    const named = Object.entries(all).filter(([name]) => words.includes(name));
    return named.length > 0 ? named : Object.entries(all);
  };
  const printRow = (cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);
  const columns = ["Workload", "Crawler", "Documents", "A second", "Of bare", "CPU ms each", "Peak MB", "Archive MB"];
  printRow(columns);
  printRow(columns.map(() => "---"));
  for (const [workloadName, workload] of chosen(WORKLOADS)) {
    const runs = await runInTurns(workloadName, workload, chosen<Crawler>({ trawl, bare, zeno, wget, heritrix }));
    for (const [name, own] of runs)
      printRow([workloadName, name, ...figuresOf(own, workload.documents, runs.get("bare"))]);
  }
}
