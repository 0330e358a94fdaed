import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

const LIMIT_MS = 30 * 60_000;

/** Another build can be measured by naming its entry point. */
const TRAWL = process.env.TRAWL ?? join(import.meta.dirname, "../../cli/trawl.ts");

export interface LoggedUri {
  status: number;
  url: string;
  hops: string;
}

/** Crawls a site with the default settings but for the delays, and gives its crawl.log. */
export async function crawlSite(seeds: string[], cwd: string, render: string): Promise<LoggedUri[]> {
  const settings = {
    identity: { contactUrl: "https://example.org/", from: "fidelity@example.org" },
    politeness: { delayFactor: 0, minDelay: "0s" },
    // The sites name hosts that do not exist here.
    retry: { max: 0 },
    browser: { render },
    fetch: { allowNetworks: ["127.0.0.0/8"] },
  };
  const job = {
    apiVersion: "trawl.dev/v1",
    kind: "CrawlJob",
    metadata: { name: "fidelity" },
    spec: { seeds, settings },
  };
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "job.yaml"), JSON.stringify(job));
  await promisify(execFile)(process.execPath, [TRAWL, "run", "job.yaml", "--out", "out"], { cwd, timeout: LIMIT_MS });
  const lines = readFileSync(join(cwd, "out/shard-0/logs/crawl.log"), "utf8").trimEnd().split("\n");
  return lines.map((line) => {
    const [, status, , url = "", hops = ""] = line.split(/ +/);
    return { status: Number(status), url, hops };
  });
}
