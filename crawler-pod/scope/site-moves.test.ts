import { expect, test } from "vitest";
import { movesWhole } from "./site-moves.ts";

test.each([
  ["a.org/", "www.a.org/nb/start", true],
  ["www.a.org/", "en.a.org/wiki/x/Main", true],
  ["a.org/", "www.a.no/om/oss/", true],
  ["a.org/", "b.org/nb-NO/start", true],
  ["a.org/", "b.org/home/", true],
  ["a.org/", "social.org/a-org/", false],
  ["a.org/", "social.org/qq/", false],
  ["lab.uni.edu/", "www.uni.edu/labs/x/", false],
  ["a.blogs.org/", "a.hosting.org/users/a/", false],
])("a site at %s that redirects to %s has all of that host: %s", (from, to, whole) => {
  expect(movesWhole(`http://${from}`, `https://${to}`)).toBe(whole);
});
