import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type BrowserContext, chromium } from "playwright-core";
import { withFolderJob } from "../../cli/job/open-job.ts";
import { startReplay } from "../../cli/replay/start-replay.ts";
import { CHROMIUM, opener, type Visit, visibleText } from "./browse.ts";

/** The benchmark has a network of its own. */
const PYWB_PORT = 8080;

type Live = Visit["texts"];

async function textsOf(context: BrowserContext, live: Live, prefix = ""): Promise<string[]> {
  const open = opener(context);
  const texts: string[] = [];
  for (const [url, text] of live) {
    const page = await open(prefix + url);
    // A page may still be computing when it has stopped asking.
    for (let tries = 0; tries < 40 && (await visibleText(page)) !== text; tries++) await sleep(500);
    texts.push(await visibleText(page));
    await page.close();
  }
  return texts;
}

/** The visible text of each page, through the proxy of `trawl replay`. */
export function textsInReplay(out: string, live: Live): Promise<string[]> {
  return withFolderJob(out, async (job) => {
    const replay = await startReplay(job, { browser: false });
    const args = replay.flags.filter((flag) => !flag.startsWith("--user-data-dir"));
    const browser = await chromium.launch({ executablePath: CHROMIUM, args });
    return textsOf(await browser.newContext(), live).finally(async () => {
      await browser.close();
      await replay.close();
    });
  });
}

/** The same through pywb: as a proxy, or with the URLs rewritten to its own. The browser can reach nothing else. */
export async function textsInPywb(cwd: string, live: Live, mode: "proxy" | "rewriting"): Promise<string[]> {
  const shard = join(cwd, "out/shard-0");
  const config = {
    framed_replay: false,
    collections: { crawl: { index_paths: `${shard}/index/`, archive_paths: [`${shard}/warcs/`, `${shard}/arcs/`] } },
    ...(mode === "proxy" && { proxy: { coll: "crawl", enable_banner: false } }),
  };
  writeFileSync(join(cwd, "config.yaml"), JSON.stringify(config));
  const origin = `http://127.0.0.1:${PYWB_PORT}`;
  const pywb = spawn(process.env.PYWB ?? "pywb", ["--bind", "127.0.0.1", "--port", String(PYWB_PORT)], {
    cwd,
    stdio: "ignore",
  });
  const ended = new Promise((resolve) => pywb.once("close", resolve));
  while (!(await fetch(origin).catch(() => undefined))) {
    if (pywb.exitCode !== null) throw new Error("pywb does not start");
    await sleep(200);
  }
  const args = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    mode === "proxy" ? `--proxy-server=${origin}` : "--no-proxy-server",
  ];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  const prefix = mode === "proxy" ? "" : `${origin}/crawl/mp_/`;
  return textsOf(await browser.newContext(), live, prefix).finally(async () => {
    await browser.close();
    pywb.kill("SIGKILL");
    await ended;
  });
}
