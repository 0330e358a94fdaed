import { expect, onTestFinished, test, vi } from "vitest";
import { VisitPace } from "./visit-pace.ts";

test("while the workers are behind no visit begins, then two for each that ends, and at last any number", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  let behind = false;
  const pace = new VisitPace(() => behind);
  const startAll = () => {
    let count = 0;
    for (; pace.allowsAnother && count < 100; count++) pace.noteStart();
    return count;
  };
  expect(startAll()).toBe(100);
  behind = true;
  pace.noteEnd();
  expect(startAll()).toBe(0);
  behind = false;
  pace.noteEnd();
  expect(startAll()).toBe(2);
  // The visits that are left may all be waiting for silent servers.
  vi.advanceTimersByTime(500);
  expect(startAll()).toBe(100);
});
