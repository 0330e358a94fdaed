import { expect, test } from "vitest";
import { needsBrowsers } from "./needs-browsers.ts";

test.each([
  // The spec's state, the phase, the directive, and the last one that a shard has taken.
  ["Running", "Pending", undefined, undefined, true],
  ["Paused", "Pending", undefined, undefined, false],
  ["Running", "Pending", "Restore", "Restore", false],
  ["Running", "Running", "Run", "Pause", true],
  ["Paused", "Pausing", "Pause", "Run", true],
  ["Paused", "Paused", "Pause", "Pause", false],
  ["Running", "Paused", "Pause", "Pause", false],
  ["Running", "Resizing", "Move", "Drain", true],
  ["Paused", "Resizing", "Move", "Drain", false],
  ["Running", "Stopping", "Stop", "Stop", false],
  ["Stopped", "Stopped", "Stop", "Run", false],
])("%s, %s, %s after %s: %s", (state, phase, action, taken, needed) => {
  const shards = [{ epoch: 1, counters: {}, directive: taken && { action: taken } }];
  expect(needsBrowsers({ spec: { state }, shards }, { phase, control: action && { action } })).toBe(needed);
});
