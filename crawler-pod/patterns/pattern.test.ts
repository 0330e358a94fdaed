import { hash } from "node:crypto";
import { parseRegExpLiteral } from "@eslint-community/regexpp";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { wholeMatch } from "../../crds/values/whole-match.ts";
import { SCOPE_RULES } from "../../hack/bench/scope-rules.ts";
import { Automaton } from "./automaton.ts";
import { Pattern } from "./pattern.ts";

const automatonOf = (source) => new Automaton(parseRegExpLiteral(wholeMatch(source)));

const CHARACTERS = String.raw`a b A / . \. \w \W \d \s [ab] [^a] [a-c/] [^] [] [\b] [\w-a] \x41 \u0062 \cJ \c \01 \8 ] { ſ K`;
const EDGES = String.raw`^ $ \b \B`;
const QUANTIFIERS = "* + ? *? +? ?? {2} {0} {0,2} {2,} {1,3}?";

function patterns(groups, more = "") {
  const oneOf = (words) => fc.constantFrom(...words.trim().split(" "));
  const { alternatives } = fc.letrec((tie) => ({
    group: fc.tuple(oneOf(groups), tie("alternatives")).map(([opening, inside]) => `${opening}${inside})`),
    atom: fc.oneof({ maxDepth: 3 }, oneOf(`a a b b . ${CHARACTERS} ${more}`), tie("group")),
    element: fc.oneof(
      { weight: 3, arbitrary: tie("atom") },
      { weight: 4, arbitrary: fc.tuple(tie("atom"), oneOf(QUANTIFIERS)).map((parts) => parts.join("")) },
      { weight: 1, arbitrary: oneOf(EDGES) },
    ),
    sequence: fc.array(tie("element"), { maxLength: 3 }).map((parts) => parts.join("")),
    alternatives: fc.array(tie("sequence"), { minLength: 1, maxLength: 2 }).map((parts) => parts.join("|")),
  }));
  return fc
    .tuple(fc.constantFrom("", "(?i)"), fc.constantFrom("", ".*"), alternatives, fc.constantFrom("", ".*"))
    .map((parts) => parts.join(""))
    .filter(isValid);
}

function isValid(source) {
  try {
    return Boolean(parseRegExpLiteral(wholeMatch(source)));
  } catch {
    return false;
  }
}

const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aaabbAsk/.1 \n"), maxLength: 5 }), {
  minLength: 30,
  maxLength: 30,
});

async function compare(sources) {
  const counts = { true: 0, false: 0, undefined: 0 };
  const agrees = (source, some) => {
    const [automaton, regex] = [automatonOf(source), wholeMatch(source)];
    return some.every((text) => {
      const verdict = automaton.test(text);
      counts[verdict]++;
      return verdict === undefined || verdict === regex.test(text);
    });
  };
  await fc.assert(fc.property(sources, texts, agrees), { seed: 1, numRuns: 3000 });
  return counts;
}

test("the automaton says what JavaScript's engine does", async () => {
  const counts = await compare(patterns("( (?: (?= (?!"));
  expect(counts.true).toBeGreaterThan(counts.false / 10);
  expect(counts.undefined).toBeLessThan(counts.true / 100);
});

test("with backreferences and lookbehinds it says that too, or nothing", async () => {
  const counts = await compare(patterns("( ( (?<n> (?= (?! (?<= (?<!", String.raw`\1 \1 \1 \2 \k<n>`));
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(100);
});

test.each([
  ...SCOPE_RULES.map(({ uriMatches }) => uriMatches),
  String.raw`((?!/private/).)*`,
  String.raw`https?://([^/]+\.)*(${Array.from({ length: 300 }, (_, n) => `site${n}`).join("|")})\.test/.*`,
  "(.*)*x",
  ".*/(a+)+y",
  ".*a.*a.*a.*a.*a.*y",
  "a{1000000000}",
])("pattern %# needs no time limit on a long URL", (source) => {
  const verdict = new Pattern(source).quickTest(`http://a.a.a.example/${"a".repeat(1000)}?${"a&".repeat(500)}`);
  expect(verdict).toBeTypeOf("boolean");
});

test.each([
  [String.raw`.*/([^/]+)/\1/\1/.*`, "http://a.test/x/y/y/y/z", true],
  [String.raw`.*/([^/]+)/\1/\1/.*`, "http://a.test/x/y/y/z/z", false],
  [String.raw`.*(?<!\.html)`, "http://a.test/x.html", false],
  [String.raw`.*/print/(.*)\1`, `http://a.test/${"x".repeat(2000)}`, false],
  ["(?i:a)b", "Ab", true],
  ["(?i:a)b", "AB", false],
  ["caf.", "café", true],
  [String.raw`.*/([^/]+)/\1/\1/.*`, `http://a.test/${"x/".repeat(1000)}`, undefined],
  [String.raw`.*/(x+)+\1(?<!x)`, `http://a.test/${"x".repeat(40)}`, undefined],
  [String.raw`(){1000000000}\1`, "", undefined],
  [`${"(".repeat(2000)}a${")".repeat(2000)}\\1+`, "a".repeat(9000), undefined],
])("pattern %# backtracks with no time limit only where that must be quick", (source, text, verdict) => {
  expect(new Pattern(source).quickTest(text)).toBe(verdict);
});

test("texts that lead to ever more states use up a bound, and known ways still work", () => {
  const automaton = automatonOf(".*a.{30}");
  const known = `a${"b".repeat(30)}`;
  expect(automaton.test(known)).toBe(true);
  const hostile = Array.from({ length: 2000 }, (_, n) => hash("sha256", String(n)).replace(/[0-7]/g, "a"));
  const verdicts = hostile.map((text) => automaton.test(text));
  expect(verdicts.slice(1000).filter((verdict) => verdict !== undefined)).toEqual([]);
  expect(automaton.test(known)).toBe(true);
});
