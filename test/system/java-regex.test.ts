import { expect, test } from "vitest";
import { fromJavaRegex } from "../../cli/heritrix/rules/java-regex.ts";
import { wholeMatch } from "../../crds/values/whole-match.ts";
import { ROOT, succeed } from "../support/processes.ts";

const PRINTABLE = Array.from({ length: 95 }, (_, n) => String.fromCharCode(32 + n));
const TEXTS = [
  ...PRINTABLE,
  "a+b",
  "A+B",
  "aab",
  "a.b",
  "x/a.JPG",
  "x/a.jpg",
  "12",
  "a]",
  "a-",
  "a&&b",
  ..."ab aB Ab AB ac aC Ac abc aBc aBC AbC".split(" "),
];
const CLASSES = "Lower Upper Alpha Digit Alnum XDigit Punct Graph Print Blank Space ASCII L Lu Ll Nd".split(" ");
const PATTERNS = [
  ...CLASSES.flatMap((name) => [`\\p{${name}}`, `\\P{${name}}`, `[\\p{${name}}_]`, `[^\\p{${name}}]`]),
  ...String.raw`\Qa+b\E \Qa.b a[\Q]-\E] (?i)a\+b ^(?i)a\+b (?is).*\.jpg \A\d+\z \d\Z \pL \h \H [\h] \0101 \x{41} \x41 a[]] a[^]] a&&b [a*+] a{1,2}?b (?<n>a)\k<n>b (?:a|b)(?!x) \\ \[`.split(
    " ",
  ),
  ...String.raw`a(?i)b a(?i)b|c (a(?i)b)c a(?i:b)c (?i)a(?-i)b (?i:a)b .*(?i)(\.jpg)$ a(?i)[b-c] a(?i)[^b] a(?i)[-b] a(?i)\x62 a(?i)\Qbc\E a(?i)b+c? a(?i)(?<Name>b) a(?s)b (?i)a(?-i:b)c [a[b]] [a-c[\d]] [a[-]z] [_-[\.]] [[a]-z] [\p{Digit}-z] a.{1,}+ [ab]++$`.split(
    " ",
  ),
];

test("a translated pattern matches what Java's does", async () => {
  // The launcher would read a file for an argument that begins with @.
  const texts = TEXTS.filter((text) => text !== "@");
  const java = await succeed("java", [`${ROOT}test/support/Matches.java`, ...texts], { input: PATTERNS.join("\n") });
  const ours = PATTERNS.map((pattern) =>
    texts.map((text) => Number(wholeMatch(fromJavaRegex(pattern)).test(text))).join(""),
  );
  const labelled = (rows) => rows.map((row, n) => `${PATTERNS[n]} ${row}`);
  expect(labelled(ours)).toEqual(labelled(java.trim().split("\n")));
});

test.each([
  ["a++", "a possessive quantifier (++)"],
  ["a{2}+", "a possessive quantifier ({2}+)"],
  ["(?>a)", "an atomic group"],
  ["[a-z&&[^b]]", "an intersection of classes"],
  ["[^a[b]]", "a negation with a class in a class"],
  ["(a)(?i)\\1", "a back reference that alone ignores case"],
  ["(?x) a", "the flag ((?x))"],
  ["\\p{InGreek}", "the character class (\\p{InGreek})"],
  ["\\Ga", "the escape (\\G)"],
])("%s is refused by name", (pattern, message) => expect(() => fromJavaRegex(pattern)).toThrow(message));
