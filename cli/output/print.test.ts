import { expect, test } from "vitest";
import { jsonOf, table } from "./print.ts";

const HOSTILE = "a\x1b[2J\x9b\u202e\n\u{e0001}é";

test("control characters reach a terminal neither in a table nor in JSON", () => {
  expect(table([[HOSTILE]])).toEqual(["a\\u{1b}[2J\\u{9b}\\u{202e}\\u{a}\\u{e0001}é"]);
  expect(jsonOf(HOSTILE)).toMatch(/^[ -~é]+$/);
  expect(JSON.parse(jsonOf(HOSTILE))).toBe(HOSTILE);
});
