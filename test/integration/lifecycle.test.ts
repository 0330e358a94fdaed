import * as fc from "fast-check";
import { expect, test } from "vitest";
import { restoreId } from "../../crds/crawl-job.ts";
import { patchId } from "../../crds/patch.ts";
import { ModelCluster } from "../support/model-cluster.ts";

const RUNS = { seed: Number(process.env.SEED ?? 14), numRuns: Number(process.env.RUNS ?? 600) };

let serial = 0;
const edit = (cluster, fields) => Object.assign(cluster.spec, fields);

/** Each takes a number from 0 to 3. Edits are those that the API server accepts. */
const EVENTS = {
  rounds: (cluster, n) => Array.from({ length: n + 1 }, () => cluster.round()),
  reconcile: (cluster) => cluster.reconcile(),
  stepShard: (cluster, n) => cluster.stepShard(n),
  editSettings: (cluster) => (cluster.revision = `r${++serial}`),
  resize: (cluster, n) => edit(cluster, { replicas: n + 1 }),
  setState: (cluster, n) =>
    cluster.spec.state !== "Stopped" && edit(cluster, { state: ["Running", "Running", "Paused", "Stopped"][n] }),
  checkpoint: (cluster) => (cluster.spec.checkpoint.request = `c${++serial}`),
  restore(cluster, n) {
    const checkpoint = cluster.status.checkpoints?.at(-1 - (n % 2))?.name;
    if (checkpoint) edit(cluster, { state: "Running", restore: { checkpoint, request: String(++serial) } });
  },
  patch(cluster, n) {
    edit(cluster, { patch: n > 0 ? { request: String(++serial) } : undefined });
    cluster.revision = `r${++serial}`;
  },
  restartPod: (cluster, n) => cluster.shards[n].restart(),
  wipeStatus: (cluster) => (cluster.status = {}),
  loseNode(cluster, n) {
    cluster.shards[n].trouble = { reason: "NodeLost", message: "its node is away" };
    cluster.shards[n].restart();
  },
  hangPod(cluster, n) {
    cluster.shards[n].trouble = { reason: "Starting", message: "it is starting" };
    cluster.shards[n].restart();
  },
  mendPod: (cluster, n) => (cluster.shards[n].trouble = undefined),
  setNats: (cluster, n) => (cluster.natsUp = n > 0),
  loseVolume: (cluster, n) => cluster.shards[n].loseVolume(),
};
const WEIGHTS = {
  rounds: 16,
  reconcile: 6,
  stepShard: 6,
  editSettings: 4,
  restartPod: 4,
  resize: 4,
  restore: 4,
  patch: 3,
};

function histories(without = []) {
  const names = Object.keys(EVENTS).filter((name) => !without.includes(name));
  const name = fc.oneof(...names.map((one) => ({ arbitrary: fc.constant(one), weight: WEIGHTS[one] ?? 1 })));
  return fc.array(fc.tuple(name, fc.nat(3)), { maxLength: 40, size: "max" });
}

function play(history) {
  const cluster = new ModelCluster();
  EVENTS.checkpoint(cluster);
  for (let round = 0; round < 5; round++) cluster.round();
  for (const [name, n] of history) EVENTS[name](cluster, n);
  return cluster;
}

function mend(cluster) {
  cluster.natsUp = true;
  for (const shard of cluster.shards) shard.trouble = undefined;
}

/** Runs until a round changes nothing, and fails if that never comes. */
function comeToRest(cluster) {
  const stateOf = () => JSON.stringify([cluster.status, cluster.shards.map((shard) => shard.answer())]);
  for (let round = 0, before; stateOf() !== before; round++) {
    expect(round).toBeLessThan(500);
    before = stateOf();
    cluster.round();
  }
  return { ...cluster.status, ready: cluster.status.conditions.find(({ type }) => type === "Ready") };
}

/** It does what its spec says, or asks for an edit. */
function expectRestingRightly(cluster, stalls) {
  const { phase, control, ready } = comeToRest(cluster);
  const { state, replicas, restore } = cluster.spec;
  if (stalls.includes(ready.reason) && state !== "Stopped") return ready.reason;
  expect(
    { Running: ["Succeeded"], Paused: ["Paused"], Stopped: ["Stopped", "Failed"] }[state].concat("Succeeded"),
  ).toContain(phase);
  if (restore && state !== "Stopped") expect(control.restore.id).toBe(restoreId(restore));
  const { patch } = cluster.spec;
  if (patch && phase === "Succeeded") expect(control.patch).toMatchObject({ id: patchId(patch), done: true });
  if (phase === "Paused") expect(control).toMatchObject({ shards: replicas, revision: cluster.revision });
  if (phase === "Succeeded")
    expect(cluster.shards.slice(0, control.shards).filter(({ disk }) => disk.queued + disk.patchUris > 0)).toEqual([]);
  return phase;
}

test("after any edits and restarts, a job whose pods can run comes to do what its spec says", async () => {
  const ends = new Set();
  const property = fc.property(histories(["loseVolume"]), (history) => {
    const cluster = play(history);
    mend(cluster);
    ends.add(expectRestingRightly(cluster, ["CheckpointNotFound"]));
  });
  await fc.assert(property, RUNS);
  expect([...ends]).toEqual(expect.arrayContaining(["Succeeded", "Paused", "Stopped"]));
});

test("with lost volumes too it comes to rest, and says so if it cannot go on", async () => {
  const ends = new Set();
  const property = fc.property(histories(), (history) => {
    const cluster = play(history);
    mend(cluster);
    // Nothing looks at the volumes of a job that has ended.
    if (!cluster.isOver) ends.add(expectRestingRightly(cluster, ["CheckpointNotFound", "VolumeLost"]));
  });
  await fc.assert(property, RUNS);
  expect([...ends]).toEqual(expect.arrayContaining(["Succeeded", "VolumeLost", "Failed"]));
});

test("whatever has happened and goes on happening, with nothing mended, a job can be stopped", async () => {
  const ends = new Set();
  const property = fc.property(histories(), histories(["restore", "wipeStatus", "patch"]), (before, after) => {
    const cluster = play(before);
    // As `trawl stop` does it.
    if (cluster.spec.patch) EVENTS.patch(cluster, 0);
    cluster.spec.state = "Stopped";
    for (const [name, n] of after.slice(0, 6)) EVENTS[name](cluster, n);
    for (let minute = 0; minute < 30 && !cluster.isOver; minute++) cluster.round(60_000);
    expect(cluster.isOver).toBe(true);
    ends.add(`${cluster.status.phase}${cluster.status.control?.absent ? " without a shard" : ""}`);
  });
  await fc.assert(property, RUNS);
  expect([...ends]).toEqual(
    expect.arrayContaining(["Stopped", "Stopped without a shard", "Failed", "Failed without a shard"]),
  );
});

test("a patch of a stopped job is carried out through any restarts, and the job's own queues stay as they are", async () => {
  const events = histories(["setState", "restore", "patch", "loseVolume", "editSettings", "resize"]);
  const property = fc.property(events, (history) => {
    const cluster = play([["setState", 3]]);
    comeToRest(cluster);
    const queues = () => cluster.shards.map(({ disk }) => disk.queued - 12 * disk.seedings).reduce((a, b) => a + b);
    const before = queues();
    EVENTS.patch(cluster, 1);
    for (const [name, n] of history) EVENTS[name](cluster, n);
    mend(cluster);
    const { phase, control } = comeToRest(cluster);
    // A pod that is lost in the stop after the patch is not waited for.
    if (phase === "Failed" || control.absent) return;
    expect([phase, [...cluster.patched]]).toEqual(["Stopped", [patchId(cluster.spec.patch)]]);
    expect(cluster.shards.map(({ disk }) => disk.patchUris)).toEqual([0, 0, 0, 0]);
    expect(queues()).toBeGreaterThanOrEqual(before);
  });
  await fc.assert(property, RUNS);
});

test("a stop waits out a trouble that passes, and names the one that does not", () => {
  const cluster = play([["loseNode", 1]]);
  cluster.spec.state = "Stopped";
  const wait = (seconds) => Array.from({ length: seconds }, () => cluster.round(1000));
  wait(25);
  cluster.shards[1].trouble = { reason: "Starting", message: "it is starting" };
  wait(60);
  expect(cluster.status.phase).toBe("Stopping");
  EVENTS.loseNode(cluster, 1);
  wait(25);
  expect(cluster.status.phase).toBe("Stopping");
  cluster.shards[0].disk.failed = 3;
  wait(10);
  expect(cluster.status).toMatchObject({ phase: "Stopped", control: { absent: [1] } });
  expect(cluster.status.conditions[0].message).toMatch(/3 URIs failed.*did not wait for shard 1.*its node is away$/);
});

test("volumes that were copied at different moments stall the job until a checkpoint is restored", () => {
  const cluster = play([]);
  const early = structuredClone(cluster.shards[0].disk);
  EVENTS.rounds(cluster, 1);
  cluster.shards[0].disk = early;
  cluster.status = {};
  cluster.scale(0);
  expect(comeToRest(cluster)).toMatchObject({ control: { action: "Pause" }, ready: { reason: "VolumesOutOfStep" } });
  EVENTS.restore(cluster, 0);
  expect(comeToRest(cluster).phase).toBe("Succeeded");
});

test("a job whose status and volumes are both lost does not begin again", () => {
  const cluster = play([["loseVolume", 0], ["loseVolume", 1], ["wipeStatus"]]);
  expect(comeToRest(cluster)).toMatchObject({ phase: "Pending", ready: { reason: "VolumeLost" } });
  expect(cluster.shards.filter(({ disk }) => disk.seeded)).toEqual([]);
});
