import { expect, test } from "vitest";
import { logTime } from "./log-time.ts";

test.each([
  ["90m", "1970-01-01T22:30:00.000Z"],
  ["2026-01-31", "2026-01-31T00:00:00.000Z"],
  ["2026-01-31 12:05", "2026-01-31T12:05:00.000Z"],
  ["2026-01-31T12:05:06+01:00", "2026-01-31T11:05:06.000Z"],
  ["20260131120506", "2026-01-31T12:05:06.000Z"],
])("%s is %s", (text, time) => expect(logTime(text, 86_400_000)).toBe(time));

test.each(["2026-02-31", "20260431120000"])("%s is no day", (text) => expect(() => logTime(text)).toThrow(text));
