import { expect, onTestFinished, test } from "vitest";
import { rulebook } from "../../test/support/rulebook.ts";
import { scratch } from "../../test/support/scratch.ts";
import { Frontier } from "../frontier/frontier.ts";
import { ShardStats } from "../stats/shard-stats.ts";
import { HostKeys } from "../storage/keys.ts";
import { ShardFolder } from "../storage/shard-folder.ts";
import { healthOf } from "./health.ts";
import { loadOf } from "./load.ts";

async function openFrontier(settings = {}) {
  const folder = await ShardFolder.open(scratch(), "job");
  const stats = new ShardStats(folder.store, folder.committer);
  const rules = await rulebook({ retry: { delay: "1h" }, ...settings });
  const frontier = new Frontier(folder.store, new HostKeys("Host"), stats, rules, () => undefined);
  const { scheduler, parked } = frontier;
  onTestFinished(async () => {
    scheduler.close();
    await folder.close();
  });
  const add = (name) => frontier.admit({ url: `http://${name}/`, hops: "L" });
  const visit = (name, change) => {
    add(name);
    const host = scheduler.take();
    change(host);
    scheduler.release(host);
  };
  const trouble = { cause: "the server answered 503", origin: "" };
  return {
    scheduler,
    add,
    /** Queues URIs on a host whose requests have taken these times. */
    paced: (name, queued, intervals) => {
      for (let n = 0; n < queued; n++) frontier.admit({ url: `http://${name}/${n}`, hops: "L" });
      for (const ms of intervals) frontier.paces.noteRequest(scheduler.hostNamed(name), ms);
    },
    slowest: () => healthOf(frontier, stats.recentFetches, Date.now()).slowestQueueMs,
    commit: () => folder.committer.commit(),
    park: (name) => visit(name, (host) => parked.park(host, trouble, rules.base.retry)),
    backOff: (name) => visit(name, (host) => host.rest.extend(Date.now() + 30_000, "it refused")),
    listed: () => healthOf(frontier, stats.recentFetches, Date.now()).parkedHosts.map(({ host }) => host),
    stuck: () => loadOf(frontier, [], 1).stuck.map(({ host }) => host),
  };
}

test("a host that waits after a failure is listed once, before, during and after its commit", async () => {
  const { park, backOff, commit, listed, stuck } = await openFrontier();
  park("parked.test");
  backOff("dead.test");
  const lists = () => [listed(), stuck().sort()];
  const expected = [["parked.test"], ["dead.test", "parked.test"]];
  expect(lists()).toEqual(expected);
  let committed = false;
  void commit().then(() => (committed = true));
  while (!committed) {
    await new Promise(setImmediate);
    expect(lists()).toEqual(expected);
  }
});

test("a parked host is listed behind any number of dead hosts that are due sooner", async () => {
  const { park, backOff, commit, listed } = await openFrontier();
  park("parked.test");
  for (let n = 0; n < 300; n++) backOff(`dead${n}.test`);
  await commit();
  expect(listed()).toEqual(["parked.test"]);
});

test("a parked host that is due stays listed, and goes ahead of the hosts in line", async () => {
  const { scheduler, add, park, commit, listed } = await openFrontier({ frontier: { activeHosts: 1 } });
  park("parked.test");
  for (const name of ["active.test", "waiting.test"]) add(name);
  const host = scheduler.hostNamed("parked.test");
  host.rest.set({ notBefore: 0 });
  scheduler.reschedule(host);
  expect(listed()).toEqual(["parked.test"]);
  await commit();
  scheduler.wakeRested();
  expect([scheduler.take()?.name, scheduler.take()?.name]).toEqual(["active.test", "parked.test"]);
});

test("the slowest queue is found among thousands, by its usual pace and its present length, unless it is parked", async () => {
  const { paced, park, slowest } = await openFrontier();
  paced("slow.test", 9, [30_000, 300_000, 30_000]);
  paced("deep.test", 500, [100]);
  for (let n = 0; n < 3000; n++) paced(`small${n}.test`, 1, [2000]);
  expect(slowest()).toBe(270_000);
  paced("slow.test", 20, []);
  expect(slowest()).toBe(600_000);
  park("slow.test");
  expect(slowest()).toBe(50_000);
});
