// How Trawl grows. Each case is given its size, as a multiple of the usual one, and says what it has measured.
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { broadSeeds, emptyFolder, webStats, withWeb } from "./bench-web.ts";
import { trawl } from "./crawlers.ts";
import { fillFrontier, parkHosts } from "./fill-frontier.ts";
import { LiveRun } from "./live-run.ts";
import { bytesUnder, measureRun, median, ROUNDS, type WholeRun } from "./throughput.ts";

const PAGES = 20;
/** As many as are active at once by default, so that a small frontier differs from a large one only on disk. */
const ACTIVE_HOSTS = 20_000;
const BROAD: WrittenJobSpec = { settings: { scope: { preset: "Broad" } } };
const FROM_THE_FRONTIER = { seeds: broadSeeds(1), delayMs: 1000 };

const requests = async (): Promise<number> => (await webStats()).requests;

/** Past the lookups and the robots.txt files of the active hosts. */
async function steadyRate(run: LiveRun, hosts: number): Promise<number> {
  await run.rateOver(hosts);
  return run.rateOver(20_000);
}

async function wholeCrawl(command: string[], cwd: string, webFlags: string[]): Promise<WholeRun> {
  const run = await withWeb(webFlags, () => measureRun(command, cwd));
  if (run.documents === 0) throw new Error(`the crawl in ${cwd} has fetched nothing; see the file output there`);
  return run;
}

/** Crawls from a frontier of 20 pages on each host, and of `deep` more on one. */
async function withFrontier<T>(hosts: number, deep: number, use: (cwd: string) => Promise<T>): Promise<T> {
  const cwd = emptyFolder("frontier");
  await fillFrontier(cwd, deep + hosts * PAGES, (n) =>
    n < deep
      ? `http://deep.test/item/${n}`
      : `http://h${Math.floor((n - deep) / PAGES)}.test/page/${(n - deep) % PAGES}`,
  );
  return withWeb([`-hosts=${hosts}`, `-pages=${PAGES}`], () => use(cwd));
}

function speedAndMemory(hosts: number, deep: number): Promise<string> {
  return withFrontier(hosts, deep, async (cwd) => {
    const run = new LiveRun(trawl(FROM_THE_FRONTIER, cwd, BROAD), cwd);
    const figures = `${await steadyRate(run, hosts)}/s in ${run.peakMb} MB`;
    await run.kill();
    return figures;
  });
}

async function frontier(size: number): Promise<string> {
  const hosts = 1e6 * size;
  const small = await speedAndMemory(ACTIVE_HOSTS, 0);
  return withFrontier(hosts, 0, async (cwd) => {
    const disk = bytesUnder(join(cwd, "out/shard-0/state")) / (hosts * PAGES);
    let run = new LiveRun(trawl(FROM_THE_FRONTIER, cwd, BROAD), cwd);
    const rate = await steadyRate(run, ACTIVE_HOSTS);
    const command = trawl(FROM_THE_FRONTIER, cwd, { ...BROAD, checkpoint: { request: "one" } });
    const checkpoint = await run.until(() => existsSync(join(cwd, "out/shard-0/checkpoints/one")));
    const { peakMb } = run;
    await run.kill();
    run = new LiveRun(command, cwd);
    const before = await requests();
    const restart = await run.until(async () => (await requests()) > before + 500);
    await run.kill();
    return `${hosts * PAGES} URIs on ${hosts} hosts: ${rate}/s in ${peakMb} MB (small: ${small}), ${disk.toFixed(0)} bytes a URI, a checkpoint ${checkpoint.toFixed(1)} s after the edit, 500 pages fetched ${restart.toFixed(1)} s after a kill`;
  });
}

async function deep(size: number): Promise<string> {
  return `5000 hosts beside one of ${5e6 * size} URIs: ${await speedAndMemory(5000, 5e6 * size)} (without it: ${await speedAndMemory(5000, 0)})`;
}

async function parked(size: number): Promise<string> {
  const figures: string[] = [];
  // 15 minutes is the interval at which the probes of a host that stays down settle.
  for (const [hosts, minutes] of [
    [1000, 600],
    [1e6 * size, 600],
    [1e6 * size, 15],
  ] as const) {
    const cwd = emptyFolder("parked");
    await parkHosts(cwd, hosts, minutes * 60_000);
    await withWeb(["-hosts=5000", `-pages=${PAGES}`], async () => {
      const run = new LiveRun(trawl({ seeds: broadSeeds(5000), delayMs: 1000 }, cwd), cwd);
      const rate = await steadyRate(run, 5000);
      figures.push(`${run.status.parked?.count}, probed over ${minutes} minutes: ${rate}/s in ${run.peakMb} MB`);
      await run.kill();
    });
  }
  return `5000 hosts beside parked ones. ${figures.join("; ")}`;
}

async function slow(size: number): Promise<string> {
  const hosts = 5000 * size;
  const figures: string[] = [];
  for (const scheme of ["http", "https"]) {
    const cwd = emptyFolder("slow");
    const command = trawl({ seeds: broadSeeds(hosts, scheme), delayMs: 0 }, cwd, {
      settings: { fetch: { concurrency: hosts } },
    });
    const { documents, perSecond, cpuMs, peakMb } = await wholeCrawl(command, cwd, [`-hosts=${hosts}`, "-latency=2s"]);
    figures.push(
      `${scheme} ${documents} pages, ${perSecond.toFixed(0)}/s, ${cpuMs.toFixed(2)} CPU ms each, ${peakMb.toFixed(0)} MB`,
    );
  }
  return `${hosts} connections that wait 2 s: ${figures.join("; ")}`;
}

function large(size: number): Promise<string> {
  const cwd = emptyFolder("large");
  const megabytes = 5120 * size;
  const warcs = join(cwd, "out/shard-0/warcs");
  const archived = (): boolean =>
    readdirSync(warcs).some((name) => name.endsWith(".gz") && statSync(join(warcs, name)).size > megabytes * 2 ** 20);
  return withWeb(["-hosts=200", "-pages=1000"], async () => {
    const others = broadSeeds(200);
    const run = new LiveRun(trawl({ seeds: others, delayMs: 1000 }, cwd), cwd);
    await run.rateOver(6000);
    const rate = await run.rateOver(2000);
    const before = run.peakMb;
    const first = await requests();
    const start = performance.now();
    trawl({ seeds: [...others, `http://large.test/${megabytes}`], delayMs: 1000 }, cwd);
    const stall = await run.longestStall(() => run.logLength, archived);
    const seconds = (performance.now() - start) / 1000;
    const figures = `${megabytes} MB archived in ${seconds.toFixed(0)} s: ${run.peakMb - before} MB more memory, other hosts ${(((await requests()) - first) / seconds).toFixed(0)}/s (before: ${rate}/s), at most ${stall.toFixed(1)} s between commits`;
    await run.kill();
    rmSync(cwd, { recursive: true });
    return figures;
  });
}

/** Sizes above 1 add pages, not hosts: with 25,000 hosts the benchmark's web server runs out of open files. */
async function shards(size: number): Promise<string> {
  const hosts = 5000 * Math.min(size, 1);
  const pagesPerHost = 10 * Math.max(size, 1);
  const runs = new Map<number, WholeRun[]>([
    [1, []],
    [4, []],
  ]);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [replicas, own] of runs) {
      const cwd = emptyFolder("shards");
      const command = trawl({ seeds: broadSeeds(hosts), delayMs: 1000 }, cwd, { replicas });
      own.push(await wholeCrawl(command, cwd, [`-hosts=${hosts}`, `-pages=${pagesPerHost}`]));
    }
  }
  const figures = Array.from(runs, ([replicas, own]) => {
    const times = own.map(({ cpuMs }) => cpuMs);
    const pages = Math.min(...own.map(({ documents }) => documents));
    return `with ${replicas}, ${median(times).toFixed(2)} (${times.map((ms) => ms.toFixed(2)).join(", ")}) for each of ${pages} pages`;
  });
  return `CPU ms ${figures.join("; ")}`;
}

function checkpoints(size: number): Promise<string> {
  const cwd = emptyFolder("checkpoints");
  const hosts = 300 * size;
  const workload = { seeds: broadSeeds(hosts), delayMs: 500 };
  return withWeb([`-hosts=${hosts}`, "-pages=1000"], async () => {
    const run = new LiveRun(trawl(workload, cwd, { replicas: 3, checkpoint: { every: "3s" } }), cwd);
    await run.rateOver(hosts);
    const stall = await run.longestStall(
      () => run.logLength,
      () => (run.status.control?.checkpoint?.number ?? 0) > 10,
    );
    await run.kill();
    return `over ten of them with 3 shards and ${hosts} hosts, at most ${stall.toFixed(1)} s between two commits of a shard`;
  });
}

export const GROWTH: Record<string, (size: number) => Promise<string>> = {
  frontier,
  deep,
  parked,
  slow,
  large,
  shards,
  checkpoints,
};
