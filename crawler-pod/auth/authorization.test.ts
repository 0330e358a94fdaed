import { expect, test } from "vitest";
import { authorization } from "./authorization.ts";
import { parseChallenges } from "./challenges.ts";

test("challenges are told apart from their parameters", () => {
  const parsed = parseChallenges('Negotiate, Basic REALM="a, \\"b\\"", Digest realm = c, qop="auth,auth-int"');
  expect(parsed.map(({ scheme, parameters }) => [scheme, Object.fromEntries(parameters)])).toEqual([
    ["negotiate", {}],
    ["basic", { realm: 'a, "b"' }],
    ["digest", { realm: "c", qop: "auth,auth-int" }],
  ]);
});

test.each([
  ["MD5", "8ca523f5e9506fed4657c9700eebdbec"],
  ["SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"],
])("the %s answer is that of RFC 7616, section 3.9.1", (algorithm, response) => {
  const nonce = "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v";
  const [challenge] = parseChallenges(
    `Digest realm="http-auth@example.org", qop="auth, auth-int", algorithm=${algorithm}, nonce="${nonce}"`,
  );
  const account = { username: "Mufasa", password: "Circle of Life" };
  const cnonce = "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ";
  expect(authorization(challenge, account, { method: "GET", target: "/dir/index.html" }, 1, cnonce)).toContain(
    `response="${response}"`,
  );
});
