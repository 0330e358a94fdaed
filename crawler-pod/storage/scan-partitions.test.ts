import { randomBytes } from "node:crypto";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratch } from "../../test/support/scratch.ts";
import { partitionPrefix } from "./keys.ts";
import { scanPartitions } from "./scan-partitions.ts";
import { Store } from "./store.ts";

test.each([
  ["small", 0, 100],
  ["large", 5 << 20, 2000],
])("a %s store gives each entry of a kind once, in order", async (size, padding, mostScans) => {
  const store = new Store(scratch());
  onTestFinished(() => store.close());
  const names = [];
  for (const [partition, count] of [0, 1, 63, 64, 700, 1023].map((one) => [one, one === 700 ? 600 : 2])) {
    for (let n = 0; n < count; n++) {
      names.push(`${partitionPrefix(partition)}-${1000 + n}`);
      store.put(`${partitionPrefix(partition)}q${names.at(-1)}`, n);
    }
  }
  for (const key of ["001h", "002h", "002s", "3ffs", "005qremoved"]) store.put(key, 0);
  store.put("~padding", randomBytes(padding).toString("hex"));
  await store.seal()();
  store.remove("005qremoved");
  await store.seal()();
  expect(store.isSmall).toBe(size === "small");

  const scan = vi.spyOn(store, "scan");
  const pages = await Array.fromAsync(scanPartitions(store, "q"));
  expect(pages.flat().map(([name]) => name)).toEqual(names);
  expect(Math.max(...pages.map((page) => page.length))).toBe(250);
  expect(scan.mock.calls.length).toBeLessThan(mostScans);
  expect(await Array.fromAsync(scanPartitions(store, "k"))).toEqual([]);
});
