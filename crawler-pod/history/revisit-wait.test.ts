import { expect, test } from "vitest";
import { afterVisit } from "./revisit-wait.ts";

test("the wait follows the content's changes within its bounds, and a failure leaves it as it was", () => {
  const settings = {
    initialWait: 100,
    minWait: 40,
    maxWait: 200,
    changedFactor: 2,
    unchangedFactor: 1.5,
    defaultWait: 7,
  };
  let last;
  const delays = ["a", "a", "a", undefined, "b", "c", "d"].map((digest) => {
    const { delay, revisit } = afterVisit(settings, last, digest);
    last = revisit;
    return delay;
  });
  expect(delays).toEqual([100, 150, 200, 7, 100, 50, 40]);
});
