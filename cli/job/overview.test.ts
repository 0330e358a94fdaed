import { expect, test } from "vitest";
import { emptyTotals } from "../../crawler-pod/stats/shard-stats.ts";
import { NO_PROGRESS } from "../../crds/control.ts";
import { overviewOf } from "./overview.ts";

const WRITTEN = { ...NO_PROGRESS, discovered: 3, queued: 3, size: "0B" };

const VOLUMES = ["a", "b"];

async function progressOf(action, downloads, volumes = VOLUMES) {
  const status = { phase: "Running", control: { action, shards: 2, volumes: VOLUMES }, progress: WRITTEN };
  const peek = async (shard, route) => {
    if (downloads[shard] === undefined) throw new Error("refused");
    if (route === "report") return { epoch: 0, volume: volumes[shard] };
    const downloaded = downloads[shard];
    const counters = { ...NO_PROGRESS, discovered: downloaded + 1, queued: 1, downloaded, bytes: downloaded * 1024 };
    return { totals: { ...emptyTotals(), counters } };
  };
  const job = { shards: { nameOf: (shard) => `pod news-${shard}`, peek } };
  const state = { name: "news", spec: {}, status, hasController: true };
  return (await overviewOf(job, state)).status.progress;
}

test("the totals are the pods' own, which are newer than the status", async () => {
  expect(await progressOf("Run", [11, 2])).toMatchObject({ discovered: 15, queued: 2, downloaded: 13, size: "13.0Ki" });
});

test.each([
  ["a pod does not answer", "Run", [11]],
  ["URIs are moved between pods", "Move", [11, 2]],
  ["a checkpoint is restored", "Restore", [11, 2]],
  ["a pod's volume has come back empty", "Pause", [11, 0], ["a", "new"]],
])("the totals are the status's while %s", async (_, action, downloads, volumes) => {
  expect(await progressOf(action, downloads, volumes)).toEqual(WRITTEN);
});
