import { expect, test } from "vitest";
import { checkExclusion, exclusionPattern, matchingUrls } from "./exclusion-pattern.ts";

const PATHS = ["", "cal", "cal/1?v=day", "calm", "a.pdf", "a.pdf.html", "aXpdf", "M_(p)", "caf%C3%A9"];

test.each([
  ["/cal/", ["cal/1?v=day"]],
  ["/cal/*", ["cal/1?v=day"]],
  ["?v=day", ["cal/1?v=day"]],
  [".pdf", ["a.pdf", "a.pdf.html"]],
  ["\\.pdf$", ["a.pdf"]],
  [".*\\.pdf", ["a.pdf"]],
  ["(?i)/(CALM|axpdf)", ["calm", "aXpdf"]],
  ["^http://a\\.test/calm", ["calm"]],
  ["https?://a.test/cal", ["cal"]],
  ["http://a.test/cal", ["cal", "cal/1?v=day"]],
  ["HTTP://A.test/cal/", ["cal/1?v=day"]],
  ["http://a.test", PATHS],
  ["http://a.test/M_(p)", ["M_(p)"]],
  ["café", ["caf%C3%A9"]],
])("%s excludes what it looks as if it would", (typed, expected) => {
  const pattern = exclusionPattern(typed);
  const urls = (paths) => paths.map((path) => `http://a.test/${path}`);
  checkExclusion(pattern);
  expect(matchingUrls(pattern, urls(PATHS))).toEqual(urls(expected));
});

test.each([
  [" ", "is empty"],
  ["(", "Unterminated group"],
  ["a)(b", "Unmatched"],
  ["*.pdf", "cannot come first"],
  [".*café.*", "percent-encoded"],
  ["\\p{L}", "not known to JavaScript"],
  [".*", "every URI"],
  ["x*", "every URI"],
  [".*/(z+)+(?<!z)!", "takes too long"],
])("%j is refused", (typed, cause) => {
  expect(() => checkExclusion(exclusionPattern(typed))).toThrow(cause);
});
