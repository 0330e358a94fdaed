import { expect, test } from "vitest";
import { rulebook } from "../../test/support/rulebook.ts";
import { scratch } from "../../test/support/scratch.ts";
import { ShardStats } from "../stats/shard-stats.ts";
import { HostKeys } from "../storage/keys.ts";
import { ShardFolder } from "../storage/shard-folder.ts";
import { Frontier } from "./frontier.ts";

async function open(path, order = "Cycle", canonicalization = {}) {
  const folder = await ShardFolder.open(path, "job");
  const tally = new ShardStats(folder.store, folder.committer);
  const rules = await rulebook({ canonicalization, frontier: { order, activeHosts: 2, turn: 2 } });
  const frontier = new Frontier(folder.store, new HostKeys("Host"), tally, rules, () => undefined);
  const take = (count) => {
    const taken = [];
    for (let host; taken.length < count && (host = frontier.scheduler.take()); frontier.scheduler.release(host)) {
      taken.push(host.queue.head().uri.url.slice(7));
      frontier.remove(host, host.queue.head().lane);
    }
    return taken;
  };
  return { folder, tally, take, add: (name, hops = "L") => frontier.admit({ url: `http://${name}`, hops }) };
}

test("hosts beyond those in memory wait their turn, also across a restart", async () => {
  const path = scratch();
  const first = await open(path);
  for (const host of "abcd") for (const page of "123") first.add(`${host}/${page}`);
  expect(first.take(5)).toEqual(["a/1", "b/1", "a/2", "b/2", "c/1"]);
  await first.folder.committer.commit();
  first.take(3);
  first.add("e/uncommitted");
  await first.folder.close();

  const second = await open(path);
  expect(second.tally.live.counters.queued).toBe(7);
  second.add("a/1");
  expect(second.take(99).sort()).toEqual(["a/3", "b/3", "c/2", "c/3", "d/1", "d/2", "d/3"]);
  await second.folder.close();
});

test("a redirect reaches another spelling of a seen URL, once", async () => {
  const { folder, add, take } = await open(scratch());
  add("a.test/x");
  add("www.a.test/x");
  expect(take(9)).toEqual(["a.test/x"]);
  for (const name of ["a.test/x", "www.a.test/x", "www.a.test/x"]) add(name, "R");
  expect(take(9)).toEqual(["www.a.test/x"]);
  await folder.close();
});

test("SiteFirst finishes a host before it begins the next", async () => {
  const { folder, add, take } = await open(scratch(), "SiteFirst");
  for (const page of "123") for (const host of "abc") add(`${host}/${page}`);
  expect(take(99).join(" ")).toBe("a/1 a/2 a/3 b/1 b/2 b/3 c/1 c/2 c/3");
  await folder.close();
});

test("a URL stays seen when the rules that it was seen under change", async () => {
  const path = scratch();
  const taken = [];
  for (const rules of [undefined, [{ apply: "Lowercase" }], []]) {
    const { folder, add, take } = await open(path, "Cycle", { rules });
    for (const name of ["www.a.test/Page", "a.test/Other"]) add(name);
    taken.push(take(9).length);
    await folder.committer.commit();
    await folder.close();
  }
  expect(taken).toEqual([2, 0, 0]);
});
