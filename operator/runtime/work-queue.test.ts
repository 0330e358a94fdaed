import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { WorkQueue } from "./work-queue.ts";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

test("adds during work lead to one more run, after it, and concurrency is bounded", async () => {
  const runs = [];
  const work = (key) => new Promise((resolve) => runs.push(`${key}@${Date.now()}`) && setTimeout(resolve, 10));
  const queue = new WorkQueue({ work, concurrency: 2 });
  for (const key of "aaabc") queue.add(key);
  await vi.runAllTimersAsync();
  expect(runs).toEqual(["a@0", "b@0", "a@10", "c@10"]);
});

test("a failing key backs off, and a success resets that", async () => {
  const times = [];
  const outcomes = ["fail", "fail", "fail", 1000, "fail", undefined];
  const work = async () => {
    const outcome = outcomes[times.push(Date.now()) - 1];
    if (outcome === "fail") throw new Error("no");
    return outcome;
  };
  new WorkQueue({ work, concurrency: 1, onError: () => undefined }).add("a");
  await vi.runAllTimersAsync();
  expect(times).toEqual([0, 100, 300, 700, 1700, 1800]);
});
