import { expect, test } from "vitest";
import { placeWarnings } from "./place-warnings.ts";

test("an item of a rule's list that holds two places is named", () => {
  const list = ["http://(test,a,", "https://a.test/x,y # ours", "https://a.test/, https://b.test/"];
  expect(placeWarnings({ scope: { rules: [{ when: { underPrefixes: { list } } }] } })).toEqual([
    expect.stringMatching(/^spec\.settings\.scope\.rules\[0\]\.when\.underPrefixes\.list\[2\]: .* as one place/),
  ]);
});
