import { expect, test } from "vitest";
import { StreamWatch } from "./stream-watch.ts";

/** Gives the seconds at which the stream is to be replaced. */
function replacements(eachSecond) {
  const watch = new StreamWatch();
  return Array.from({ length: 40 }, (_, second) => second).filter((second) => {
    eachSecond(watch, second * 1000);
    return watch.shouldReplace(second * 1000);
  });
}

test("a stream that stays quiet while a shard sends to it is replaced, again and again", () => {
  expect(replacements((watch, now) => watch.handleMark(1, true, now))).toEqual([11, 21, 31]);
});

test.each([
  ["nobody sends", (watch, now) => watch.handleMark(1, false, now)],
  ["the sender went away", (watch, now) => now < 8000 && watch.handleMark(1, true, now)],
  ["the sender was away in between", (watch, now) => now % 15_000 < 3000 && watch.handleMark(1, true, now)],
  ["batches come now and then", (watch, now) => (now % 9000 ? watch.handleMark(1, true, now) : watch.noteBatch())],
])("a stream is kept when %s", (_, eachSecond) => {
  expect(replacements(eachSecond)).toEqual([]);
});

test("the sender is named until a batch comes or it goes away", () => {
  const watch = new StreamWatch();
  for (let now = 0; now <= 11_000; now += 1000) watch.handleMark(2, true, now);
  expect([watch.overdue(11_000), watch.overdue(20_000)]).toEqual([2, undefined]);
  watch.noteBatch();
  expect(watch.overdue(11_000)).toBeUndefined();
});
