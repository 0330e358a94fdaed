import { expect, test } from "vitest";
import { rulebook } from "../../test/support/rulebook.ts";
import { addHop, hopCount } from "./crawl-uri.ts";
import { ownersOf, partitionOf } from "./partition.ts";
import { resolveLink } from "./resolve-link.ts";
import { surtOf } from "./surt.ts";

const ID = "0123456789abcdef0123456789ABCDEF";

test.each([
  ["http://www2.a.test/X", "http://a.test/X"],
  ["http://www.a.test/", "http://www.a.test/"],
  [`http://a.test/p?a=1&PHPSESSID=${ID}&b=2`, "http://a.test/p?a=1&b=2"],
  [`http://a.test/p;jsessionid=${ID}?sid=${ID}`, "http://a.test/p"],
  [`http://a.test/p?newsid=${ID}`, `http://a.test/p?newsid=${ID}`],
  ["http://a.test/p?CFID=1&CFTOKEN=2&a=1", "http://a.test/p?a=1"],
  ["http://a.test/p?&b=2&a=1&", "http://a.test/p?b=2&a=1"],
])("%s counts as %s", async (url, canonical) => expect((await rulebook()).canonical(url)).toBe(canonical));

test("a SURT reverses names, but not addresses", () => {
  expect(["https://www.a.test:81/x?y", "http://10.0.0.1/", "http://[::1]:8/"].map(surtOf)).toEqual([
    "http://(test,a,www,:81)/x?y",
    "http://(10.0.0.1)/",
    "http://([::1]:8)/",
  ]);
});

test("a link loses its credentials, its fragment and its host's final dot", () => {
  expect(resolveLink("//me:pw@B.test.:80/a/../b c#d", "http://a.test/")).toEqual({ url: "http://b.test/b%20c" });
});

test("a long hop path keeps its count and its last fifty hops", () => {
  let hops = "";
  for (let n = 0; n < 62; n++) hops = addHop(hops, n < 61 ? "L" : "E");
  expect([hops, hopCount(hops)]).toEqual([`12+${"L".repeat(49)}E`, 62]);
});

test("partitions are those of the stored format, and the same with or without www", () => {
  // The CRC-32 of the host, modulo 1024.
  expect(["example.org", "www.example.org", "www.www3.example.org"].map((host) => partitionOf(host, "Host"))).toEqual([
    735, 735, 735,
  ]);
});

test("partitions go to the shards of the stored format, and a new shard takes them only for itself", () => {
  // From the published algorithm, worked in another language.
  expect(ownersOf(7).slice(0, 12)).toEqual([0, 6, 6, 3, 1, 4, 5, 0, 4, 2, 6, 5]);
  const [before, after] = [ownersOf(4), ownersOf(5)];
  expect(new Set(after.filter((owner, partition) => owner !== before[partition]))).toEqual(new Set([4]));
});
