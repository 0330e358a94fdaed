import { expect, test } from "vitest";
import { spread } from "./spread.ts";

test("a sample has the seed, the rare host and the rare kind, in whatever order the pages come", () => {
  const rare = ["http://a.test/app", "http://b.test/"].map((url) => ({ url, hops: "L" }));
  const usual = Array.from({ length: 500 }, (_, n) => ({ url: `http://a.test/${n}`, hops: n === 77 ? "" : "L" }));
  const sampleOf = (pages) => spread(pages, 3, ({ url }) => String(url.endsWith("app"))).map(({ url }) => url);
  const sample = sampleOf([...usual, ...rare]);
  expect(sample.toSorted()).toEqual(["http://a.test/77", "http://a.test/app", "http://b.test/"]);
  expect(sampleOf([...usual, ...rare].reverse())).toEqual(sample);
});
