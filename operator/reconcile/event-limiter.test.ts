import { expect, test } from "vitest";
import { EventLimiter } from "./event-limiter.ts";

const warning = (message) => ({ type: "Warning", reason: "Crashed", message });

test("a flood of warnings is cut short for that job alone, and the next one says how many were left out", () => {
  const limiter = new EventLimiter();
  const flood = Array.from({ length: 100 }, (_, n) => warning(String(n)));
  expect(limiter.admit("a", flood, 0)).toHaveLength(25);
  expect(limiter.admit("a", [{ ...warning("Paused"), type: "Normal" }], 0)).toHaveLength(1);
  expect(limiter.admit("b", [warning("0")], 0)).toHaveLength(1);
  expect(limiter.admit("a", [warning("new")], 60_000)).toEqual([
    warning("new (75 warnings before this one were left out)"),
  ]);
});

test("a warning that comes and goes is told once in ten minutes", () => {
  const limiter = new EventLimiter();
  expect([0, 9, 10].map((minute) => limiter.admit("a", [warning("again")], minute * 60_000).length)).toEqual([1, 0, 1]);
});
