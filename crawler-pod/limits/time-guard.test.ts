import { expect, test } from "vitest";
import { TimeGuard } from "./time-guard.ts";

test("one pause, as for collecting garbage, does not have a short text given up with the long ones", () => {
  const guard = new TimeGuard();
  let pauses = 0;
  const match = guard.guard(
    "a rule",
    (text) => {
      if (text === "very long" || (text === "short" && pauses++ === 0)) for (;;);
      return text;
    },
    (text) => text,
  );
  match("very long");
  expect(guard.map(["very long", "short", "other"], match)).toEqual([undefined, "short", "other"]);
});
