import { expect, test } from "vitest";
import { duration, formatDuration, formatSize, size, wait } from "./units.ts";

test("durations are read as Kubernetes writes them", () => {
  expect(["500ms", "1.5s", "1h30m", "0", 0].map((text) => duration.parse(text))).toEqual([500, 1500, 5_400_000, 0, 0]);
  for (const bad of ["", "3", 3, "-1s", "1d", "1 s", "s"]) expect(duration.safeParse(bad).success, bad).toBe(false);
  expect(wait.safeParse("600h").success).toBe(false);
});

test("sizes are read as Kubernetes writes them", () => {
  expect(["1k", "1Ki", "1.5Gi", "2T", 7, "7"].map((text) => size.parse(text))).toEqual([
    1e3,
    1024,
    1.5 * 2 ** 30,
    2e12,
    7,
    7,
  ]);
  for (const bad of ["1GB", "1m", -1, "Mi"]) expect(size.safeParse(bad).success, bad).toBe(false);
});

test("sizes and durations are shown short", () => {
  expect([0, 1023, 1536, 5 * 2 ** 40].map(formatSize)).toEqual(["0B", "1023B", "1.5Ki", "5.0Ti"]);
  expect([400, 61_000, 3_723_000].map(formatDuration)).toEqual(["0s", "1m1s", "1h2m3s"]);
});
