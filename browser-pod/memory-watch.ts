import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { CDPSession } from "puppeteer-core";

const EVERY_MS = 250;
/** For each of the browser's processes. V8's own limit does not count buffers, canvases or the DOM. */
const MAX_KILOBYTES = 1 << 20;

async function residentKilobytes(pid: number): Promise<number> {
  if (process.platform === "linux") {
    const status = readFileSync(`/proc/${pid}/status`, "latin1");
    return [...status.matchAll(/^Rss(?:Anon|Shmem):\s+(\d+)/gm)].reduce((sum, [, size]) => sum + Number(size), 0);
  }
  return Number((await promisify(execFile)("ps", ["-o", "rss=", "-p", String(pid)])).stdout);
}

/** Kills a process of the browser that takes too much memory, while any tab is open. */
export class MemoryWatch {
  private readonly session: CDPSession;
  private tabs = 0;
  private isWatching = false;
  private killedAt = -Infinity;

  constructor(session: CDPSession) {
    this.session = session;
  }

  /** Chromium does not tell which page a process has, so a crash just after a kill is put down to it. */
  get hasJustKilled(): boolean {
    return performance.now() - this.killedAt < 3000;
  }

  async during<T>(render: () => Promise<T>): Promise<T> {
    this.tabs++;
    if (!this.isWatching) void this.watch();
    return render().finally(() => this.tabs--);
  }

  private async watch(): Promise<void> {
    this.isWatching = true;
    while (this.tabs > 0) {
      await sleep(EVERY_MS);
      const found = await this.session.send("SystemInfo.getProcessInfo").catch(() => undefined);
      for (const { id } of found?.processInfo ?? []) await this.check(id).catch(() => undefined);
    }
    this.isWatching = false;
  }

  private async check(pid: number): Promise<void> {
    if (pid <= 1 || (await residentKilobytes(pid)) <= MAX_KILOBYTES) return;
    this.killedAt = performance.now();
    process.kill(pid, "SIGKILL");
  }
}
