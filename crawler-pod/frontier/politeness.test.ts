import { expect, test } from "vitest";
import { settingsSchema } from "../../crds/settings.ts";
import { nextRequestTime, retryAfterMs } from "./politeness.ts";

test.each([
  [{}, 100, 0, 3000],
  [{}, 800, 0, 4000],
  [{}, 60_000, 0, 30_000],
  [{ minDelay: "1m" }, 60_000, 0, 60_000],
  [{ minInterval: "10s" }, 100, 0, 9900],
  [{}, 100, 40_000, 40_000],
  [{}, 100, 86_400_000, 300_000],
])("with %j, a fetch of %i ms and a request for %i ms, the wait is %i ms", (politeness, took, asked, wait) => {
  expect(nextRequestTime(settingsSchema.parse({ politeness }).politeness, { start: 0, end: took }, asked) - took).toBe(
    wait,
  );
});

test("Retry-After is seconds or a date, and anything else is no wait", () => {
  const values = ["7", "Thu, 01 Jan 1970 00:01:00 GMT", "soon", undefined];
  expect(values.map((value) => retryAfterMs(value, 10_000))).toEqual([7000, 50_000, 0, 0]);
});
