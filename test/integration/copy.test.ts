import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { copyJob } from "../../cli/export/copy-command.ts";
import { ClusterJob } from "../../cli/job/cluster-job.ts";
import { shardRoutes } from "../../crawler-pod/pod/routes.ts";
import { sendPages } from "../../crawler-pod/pod/send-pages.ts";
import { emptyTotals } from "../../crawler-pod/stats/shard-stats.ts";
import { linkPaths } from "../../crawler-pod/storage/output-paths.ts";
import { PodClient } from "../../kube/pod-client.ts";
import { startMockCluster } from "../support/mock-cluster.ts";
import { trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";

const STATUS = {
  phase: "Running",
  startTime: "2026-01-01T00:00:00Z",
  control: { generation: 1, shards: 3, volumes: ["a", "b", "c"] },
};

/** A job of three pods. `intercept` may answer in a pod's place. */
async function startJob() {
  const job = { names: ["warcs/1.warc", "warcs/2.warc"], intercept: () => false, dir: scratch() };
  const route = (pod, request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://pod");
    const path = searchParams.get("path") ?? pathname;
    if (job.intercept(pod, path, response)) return;
    const listing = job.names.map((name) => ({ path: name, length: `${pod} ${name}`.length }));
    if (path === "/files") response.end(JSON.stringify(listing));
    else if (path === "/omissions") response.end(JSON.stringify({ unmounted: [] }));
    else if (path === "/summary") response.end(JSON.stringify({ totals: emptyTotals() }));
    else if (path === "/rows" || path === "/log") void sendPages(response, []);
    else response.end(`${pod} ${path}`);
  };
  const crawlJob = { metadata: { name: "news", uid: "u" }, spec: {}, status: STATUS };
  const cluster = await startMockCluster(route, ({ path }) => ({
    body: path.includes("crawlpasses") ? { spec: { token: "pass" } } : crawlJob,
  }));
  const printed = vi.spyOn(console, "log").mockImplementation(() => undefined);
  onTestFinished(() => printed.mockRestore());
  const api = cluster.connect();
  return Object.assign(job, {
    cluster,
    printed,
    copy: async (wait = 0) =>
      copyJob(await ClusterJob.open({ api, pods: new PodClient(api) }, "city", "news", {}), job.dir, wait),
    files: () =>
      readdirSync(job.dir, { recursive: true })
        .filter((path) => /\.(warc|part)$/.test(path))
        .sort(),
    has: (path) => existsSync(join(job.dir, path)),
    read: (path) => readFileSync(join(job.dir, path), "utf8"),
  });
}

const filesOf = (...shards) => shards.flatMap((shard) => [1, 2].map((n) => `shard-${shard}/warcs/${n}.warc`));

test("a dead pod's files are named as lacking, no command takes the copy for whole, and a later copy completes it", async () => {
  const job = await startJob();
  job.cluster.down.add("trawl-news-0");
  const lack = /not copied: the files of shard-0, from pod trawl-news-0: .*connection refused\n.*`trawl cp` again/;
  await expect(job.copy()).rejects.toThrow(lack);
  expect([job.files(), job.has("reports")]).toEqual([filesOf(1, 2), false]);
  expect(job.read("INCOMPLETE.txt")).toMatch(lack);
  const exported = await trawl(["export", "--wacz", job.dir], { cwd: job.dir }).ended;
  expect(exported).toMatchObject({ code: 2, stderr: expect.stringContaining("is an incomplete copy") });
  const report = await trawl(["report", "crawl", job.dir]).ended;
  expect(report.code).toBe(2);
  expect(report.stderr).toMatch(/^warning: .* is an incomplete copy.*\ntrawl: there are no reports/);

  job.cluster.down.clear();
  await job.copy();
  expect(job.printed.mock.lastCall[0]).toMatch(/^Copied 2 files .*; 4 were there already$/);
  expect([job.files(), job.has("reports"), job.has("INCOMPLETE.txt")]).toEqual([filesOf(0, 1, 2), true, false]);
  expect(job.read("shard-0/warcs/2.warc")).toBe("trawl-news-0 warcs/2.warc");
});

test("dead pods are waited for together while the live one is copied, and the copy is marked meanwhile", async () => {
  const job = await startJob();
  job.cluster.down = new Set(["trawl-news-0", "trawl-news-1"]);
  const copying = job.copy(3600);
  await expect.poll(job.files).toEqual(filesOf(2));
  expect(job.read("INCOMPLETE.txt")).toContain("is still running, or was interrupted");
  job.cluster.down.delete("trawl-news-1");
  await expect.poll(job.files).toEqual(filesOf(1, 2));
  job.cluster.down.clear();
  await copying;
  expect(job.has("INCOMPLETE.txt")).toBe(false);
});

test("a pod that dies in a file leaves no part of it, and an earlier copy's reports are set aside", async () => {
  const job = await startJob();
  await job.copy();
  job.names.push("warcs/3.warc");
  job.intercept = (pod, path, response) => {
    if (pod !== "trawl-news-1" || path !== "warcs/3.warc") return false;
    job.cluster.down.add(pod);
    response.write("half", () => response.destroy());
    return true;
  };
  await expect(job.copy(0.1)).rejects.toThrow(
    /not copied: 1 of the 3 files of shard-1, from pod trawl-news-1: pod trawl-news-1 does not answer: error trying/,
  );
  expect(job.files()).toEqual([...filesOf(0, 1, 2), "shard-0/warcs/3.warc", "shard-2/warcs/3.warc"].sort());
  expect(["INCOMPLETE.txt", "reports", "reports-of-earlier-copy"].map(job.has)).toEqual([true, false, true]);
  job.intercept = () => false;
  job.cluster.down.clear();
  await job.copy();
  expect(["INCOMPLETE.txt", "reports", "reports-of-earlier-copy"].map(job.has)).toEqual([false, true, false]);
});

test("a whole copy to which nothing is added stays whole when a pod is dead", async () => {
  const job = await startJob();
  await job.copy();
  job.cluster.down.add("trawl-news-2");
  await expect(job.copy()).rejects.toThrow(/is as the last complete copy left it\nnot copied: the files of shard-2/);
  expect(["INCOMPLETE.txt", "reports"].map(job.has)).toEqual([false, true]);
});

test("a pod that dies while the reports are made leaves none of them", async () => {
  const job = await startJob();
  job.intercept = (pod, path, response) => pod === "trawl-news-2" && path === "/rows" && response.destroy();
  await expect(job.copy()).rejects.toThrow("not copied: the job's reports: pod trawl-news-2 does not answer");
  expect([job.files(), job.has("reports"), job.has("INCOMPLETE.txt")]).toEqual([filesOf(0, 1, 2), false, true]);
});

test("a file that is gone does not keep its pod's other files out", async () => {
  const job = await startJob();
  job.intercept = (pod, path, response) =>
    pod === "trawl-news-0" && path === "warcs/1.warc" && response.writeHead(410).end(`there is no file ${path}`);
  await expect(job.copy()).rejects.toThrow(/1 of the 2 files of shard-0.*there is no file warcs\/1.warc/);
  expect(job.files()).toEqual(filesOf(0, 1, 2).slice(1));
});

test("archives on a claim that a pod does not mount are named as lacking", async () => {
  const [job, root, claim] = [await startJob(), scratch(), scratch()];
  await linkPaths(root, [claim], "news-1");
  const routes = shardRoutes({ root, closed: true });
  job.intercept = (pod, path, response) =>
    pod === "trawl-news-1" && path === "/omissions" && routes({ url: path }, response);
  await job.copy();
  rmSync(claim, { recursive: true });
  await expect(job.copy()).rejects.toThrow(
    `not copied: the archives that shard-1 wrote to ${claim}/news-1: pod trawl-news-1 does not mount that`,
  );
  expect(job.files()).toEqual(filesOf(0, 1, 2));
});

test("a pod that could not upload after a stop says so, and one of release 0.1.0 is copied without a word", async () => {
  const job = await startJob();
  const warned = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => warned.mockRestore());
  const routes = shardRoutes({ root: scratch(), closed: true, unfinishedStop: "the bucket is gone" });
  job.intercept = (pod, path, response) =>
    path === "/omissions" && routes({ url: pod === "trawl-news-2" ? path : "/unknown" }, response);
  await job.copy();
  expect(warned.mock.calls).toEqual([
    ["warning: pod trawl-news-2 could not close and upload its files after the stop: the bucket is gone"],
  ]);
  expect([job.files(), job.has("INCOMPLETE.txt")]).toEqual([filesOf(0, 1, 2), false]);
});
