import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readStatus } from "../../cli/folder/run-folder.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { webStats } from "./bench-web.ts";

const PATIENCE_MS = 600_000;

/** A Trawl process that is watched while it crawls. */
export class LiveRun {
  private readonly child: ChildProcess;
  private readonly cwd: string;

  constructor([program = "", ...args]: string[], cwd: string) {
    this.cwd = cwd;
    const output = openSync(join(cwd, "output"), "w");
    this.child = spawn(program, args, { cwd, stdio: ["ignore", output, output] });
  }

  get status(): JobStatus {
    return readStatus(join(this.cwd, "out")) ?? {};
  }

  get peakMb(): number {
    return Math.round(
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, "utf8"))?.[1]) / 1024,
    );
  }

  /** It changes with every commit. */
  get logLength(): number {
    return statSync(join(this.cwd, "out/shard-0/logs/crawl.log"), { throwIfNoEntry: false })?.size ?? 0;
  }

  /** Gives the seconds that it took. */
  async until(holds: () => boolean | Promise<boolean>): Promise<number> {
    const start = performance.now();
    while (!(await holds())) {
      if (this.child.exitCode !== null || performance.now() - start > PATIENCE_MS)
        throw new Error(`the crawl in ${this.cwd} has ended or is stuck; see the file output there`);
      await sleep(20);
    }
    return (performance.now() - start) / 1000;
  }

  /** Waits until the web has served so many more pages, and gives how many that was a second. */
  async rateOver(pages: number): Promise<number> {
    const { requests } = await webStats();
    return Math.round(pages / (await this.until(async () => (await webStats()).requests >= requests + pages)));
  }

  /** The most seconds that `read` gave the same, until `over`. */
  async longestStall(read: () => unknown, over: () => boolean): Promise<number> {
    let last = await read();
    let since = performance.now();
    let longest = 0;
    await this.until(async () => {
      const value = await read();
      longest = Math.max(longest, performance.now() - since);
      if (value !== last) {
        last = value;
        since = performance.now();
      }
      return over();
    });
    return longest / 1000;
  }

  async kill(): Promise<void> {
    this.child.kill("SIGKILL");
    await once(this.child, "close");
  }
}
