import { expect, test } from "vitest";
import { capacityFor } from "./capacity.ts";

const GB = 2 ** 30;

test("threads follow the cores as far as memory allows, and caches follow memory up to a point", () => {
  expect(
    [
      [0.25, 8],
      [1, 2],
      [1, 16],
      [16, 16],
    ].map(([memory, cores]) => capacityFor(memory * GB, cores).threads),
  ).toEqual([1, 2, 4, 16]);
  expect(capacityFor(2 * GB, 2).cacheBytes).toBe(2 * capacityFor(GB, 2).cacheBytes);
  expect(capacityFor(512 * GB, 2)).toEqual(capacityFor(8 * GB, 2));
});
