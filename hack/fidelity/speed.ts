// What rendering costs. See docs/browser.md.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crawlSite, type LoggedUri } from "./crawl.ts";

export const MANUALS = ["python", "postgresql"];

/** Of every process in this namespace but the web server, which is this one. Linux counts in hundredths of a second. */
function cpuMsOfOthers(): number {
  const ticks = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      const fields = readFileSync(`/proc/${pid}/stat`, "latin1").split(") ").at(-1)?.split(" ") ?? [];
      return fields.slice(Number(pid) === process.pid ? 13 : 11, 15).map(Number);
    });
  return 10 * ticks.reduce((sum, count) => sum + count, 0);
}

interface Run {
  archived: Set<string>;
  rendered: number;
  seconds: number;
  cpuMs: number;
}

async function timed(names: string[], cwd: string, render: string): Promise<Run> {
  const start = performance.now();
  const cpuBefore = cpuMsOfOthers();
  const log = await crawlSite(
    names.map((name) => `http://${name}.test/`),
    cwd,
    render,
  );
  const seconds = (performance.now() - start) / 1000;
  const status = JSON.parse(readFileSync(join(cwd, "out/status.json"), "utf8")) as { progress: { rendered?: number } };
  const urls = log.filter(({ status }: LoggedUri) => status === 200).map(({ url }) => url);
  return {
    archived: new Set(urls),
    rendered: status.progress.rendered ?? 0,
    seconds,
    cpuMs: cpuMsOfOthers() - cpuBefore,
  };
}

/** Gives the rows of a table: the sites in one job, under each setting. */
export async function* compareSpeeds(names: string[], folder: string): AsyncGenerator<(string | number)[]> {
  yield ["Setting", "Seconds", "CPU seconds", "Rendered", "CPU ms a render", "Archived", "Lacks, of Always's"];
  yield Array<string>(7).fill("---");
  let always: Run | undefined;
  for (const render of ["Always", "Auto", "Never"]) {
    const run = await timed(names, join(folder, "crawls", render), render);
    const { archived, rendered, seconds, cpuMs } = run;
    always ??= run;
    const lacking = [...always.archived].filter((url) => !archived.has(url)).length;
    const each = rendered > 0 ? Math.round(cpuMs / rendered) : "";
    yield [render, Math.round(seconds), Math.round(cpuMs / 1000), rendered, each, archived.size, lacking];
  }
}
