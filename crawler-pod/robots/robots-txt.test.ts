import * as fc from "fast-check";
import { expect, test } from "vitest";
import { firstAllowed, parseRobots, rulesFor } from "./robots-txt.ts";

function allows(text, target) {
  const { rules } = parseRobots(Buffer.from(text));
  return firstAllowed(rules, [rulesFor(rules, "trawl")], target) !== undefined;
}

test.each([
  ["the longest match wins", "User-agent: *\nAllow: /a\nDisallow: /a/b", "/a/b/c", false],
  ["Allow wins a tie", "User-agent: *\nDisallow: /a\nAllow: /a", "/a", true],
  ["an empty Disallow forbids nothing", "User-agent: *\nDisallow:", "/", true],
  [
    "our own group replaces the general one",
    "User-agent: *\nDisallow: /\nUser-agent: Trawl/2\nDisallow: /x",
    "/a",
    true,
  ],
  ["a longer name is another agent", "User-agent: trawler\nDisallow: /", "/", true],
  [
    "groups for one agent combine",
    "User-agent: trawl\nAllow: /b\nUser-agent: x\nUser-agent: trawl\nDisallow: /a",
    "/a",
    false,
  ],
  ["a BOM, CRs and comments are passed over", "\ufeffuser-agent:* # all\rDISALLOW : /a # no\r", "/a", false],
  ["UTF-8 meets its escapes", "User-agent: *\nDisallow: /à", "/%c3%a0", false],
  ["escaped letters are letters", "User-agent: *\nDisallow: /%7Eme", "/~me", false],
  ["an escaped slash is no slash", "User-agent: *\nDisallow: /a%2Fb", "/a/b", true],
  [
    "a line cut by the size limit is dropped",
    `User-agent: *\n#${"x".repeat(500 * 1024 - 27)}\nDisallow: /private`,
    "/a",
    true,
  ],
])("%s", (_, text, target, allowed) => expect(allows(text, target)).toBe(allowed));

test("wildcards match as the regular expression that they stand for", async () => {
  const property = fc.property(
    fc.stringMatching(/^\/[ab*]{0,6}\$?$/),
    fc.stringMatching(/^\/[ab]{0,7}$/),
    (pattern, target) => {
      return (
        allows(`User-agent: *\nDisallow: ${pattern}`, target) !==
        new RegExp(`^${pattern.replaceAll("*", ".*")}`).test(target)
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("a pattern made to backtrack ends", () => {
  expect(allows(`User-agent: *\nDisallow: /${"*a".repeat(1000)}b`, `/${"a".repeat(2000)}`)).toBe(true);
});
