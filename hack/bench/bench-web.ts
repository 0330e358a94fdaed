import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const BENCH_DIR = process.env.BENCH_DIR ?? "";

/** Of what was answered with 200. `seconds` is from the first to the last. */
export interface WebStats {
  documents: number;
  requests: number;
  seconds: number;
}

export async function webStats(): Promise<WebStats> {
  return (await fetch("http://127.0.0.1/-/stats")).json() as Promise<WebStats>;
}

export async function withWeb<T>(flags: string[], use: () => Promise<T>): Promise<T> {
  const web = spawn(join(BENCH_DIR, "web"), flags, { stdio: "inherit" });
  try {
    while (web.exitCode === null && !(await webStats().catch(() => undefined))) await sleep(100);
    return await use();
  } finally {
    web.kill();
    await once(web, "close");
  }
}

export function broadSeeds(hosts: number, scheme = "http"): string[] {
  return Array.from({ length: hosts }, (_, n) => `${scheme}://h${n}.test/page/0`);
}

export function emptyFolder(name: string): string {
  const folder = join(BENCH_DIR, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  return folder;
}
