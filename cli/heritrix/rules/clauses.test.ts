import { expect, test } from "vitest";
import { compileConditions } from "../../../crawler-pod/rules/conditions.ts";
import { Subject } from "../../../crawler-pod/scope/subject.ts";
import { conditions } from "../../../crds/settings/conditions.ts";
import { clausesOf } from "./clauses.ts";
import { allOf, anyOf, holds, not } from "./formula.ts";

const ATOMS = [
  holds("uriMatches", ".*/a.*"),
  holds("uriMatches", "(?i).*b|.*c"),
  holds("hopsOver", 1),
  holds("linkHopsOver", 1),
  holds("hopPathMatches", ".*E"),
  holds("pathDepthOver", 1),
  holds("seed", true),
  holds("statuses", [200, 404]),
  holds("contentTypeMatches", "text/.*"),
];
const SUBJECTS = ["/a", "/A/B", "/a/c", "/x?a/b/d"].flatMap((path) =>
  ["", "E", "LE", "LL"].flatMap((hops) =>
    [
      { status: 200, mediaType: "text/html" },
      { status: 500, mediaType: "image/png" },
    ].map((reply) => new Subject({ url: `http://t.test${path}`, hops, seed: hops === "" }, reply)),
  ),
);
const compiled = (clause) => compileConditions(clause, { timeGuard: { guard: (_, step) => step } }, "");

function isTrue({ kind, of, field, value }, subject) {
  if (kind === "atom") return compiled({ [field]: value })(subject);
  return kind === "not" ? !isTrue(of, subject) : of[kind === "any" ? "some" : "every"]((one) => isTrue(one, subject));
}

test("the clauses of a formula hold where it does", () => {
  let state = 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const formula = (depth) => {
    const parts = () => Array.from({ length: below(4) }, () => formula(depth - 1));
    const plain = depth === 0 || below(4) === 0 ? ATOMS[below(ATOMS.length)] : [anyOf, allOf][below(2)](parts());
    return below(3) === 0 ? not(plain) : plain;
  };
  for (let round = 0; round < 200; round++) {
    const one = formula(3);
    const tests = clausesOf(one).map((clause) => compiled(conditions.parse(clause)));
    const got = SUBJECTS.map((subject) => tests.some((holdsFor) => holdsFor(subject)));
    expect(got, JSON.stringify(one)).toEqual(SUBJECTS.map((subject) => isTrue(one, subject)));
  }
});
