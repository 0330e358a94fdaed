import { expect, test } from "vitest";
import { parseSeedLine } from "./seeds.ts";

test.each([
  ["https://a.test/x#y", "seed", "https://a.test/x"],
  ["  HTTP://A.test/X  # note", "seed", "http://a.test/X"],
  ["a.test", "seed", "http://a.test"],
  ["a.test/", "seed", "http://a.test/"],
  ["a.test:8080/x", "seed", "http://a.test:8080/x"],
  ["bücher.test/é", "seed", "http://xn--bcher-kva.test/%C3%A9"],
  ["+a.test", "include", "http://a.test"],
  ["+http://(test,a,", "include", "http://(test,a,"],
  ["-a.test/private/", "exclude", "http://a.test/private/"],
])("%s is a %s line for %s", (line, kind, target) => {
  expect(parseSeedLine(line)).toEqual({ kind, target });
});

test("blank lines and comments are nothing", () => {
  expect(["", " \t", "# a.test"].map(parseSeedLine)).toEqual([undefined, undefined, undefined]);
});

test.each([
  "two words",
  "banana",
  "http//a.test",
  "gopher://a.test/",
  "mailto:a@a.test",
  "http://",
  "http://a,b.test/",
  `a.test/${"x".repeat(2083)}`,
])("%.30s is skipped", (line) => expect(parseSeedLine(line).fault).toMatch(/^skipped "/));

test("the message about a seed holds neither its password nor its control characters", () => {
  expect(parseSeedLine("http://me:hunter2@a.test/").fault).toBe(
    'skipped "http://…@a.test/": a seed may not hold a user name or password',
  );
  expect(parseSeedLine("\x1b[2J x").fault).toContain("\\u{1b}[2J x");
});
