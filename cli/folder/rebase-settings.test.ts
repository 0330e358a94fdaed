import { expect, test } from "vitest";
import { rebaseSettings } from "./rebase-settings.ts";

const scope = (fields) => ({ scope: fields });
const more = (...moreRules) => scope({ moreRules });

test.each([
  ["holds beside a change", {}, scope({ a: 1 }), scope({ b: 2 }), scope({ a: 1, b: 2 })],
  ["gives way to a change of its field", scope({ a: 0 }), scope({ a: 1 }), scope({ a: 2 }), scope({ a: 2 })],
  ["gives way to a removal of its field", scope({ a: 0 }), scope({ a: 1 }), {}, {}],
  ["that removes a field holds", scope({ a: 0 }), {}, scope({ a: 0, b: 2 }), scope({ b: 2 })],
  ["of moreRules keeps its rules when one is copied into the YAML", {}, more("a", "b"), more("a"), more("a", "b")],
  ["of moreRules keeps a removal", more("a", "b"), more("b", "c"), more("a", "d"), more("d", "c")],
])("an edit %s", (_, before, edited, now, expected) => {
  expect(rebaseSettings(before, edited, now)).toEqual(expected);
});
