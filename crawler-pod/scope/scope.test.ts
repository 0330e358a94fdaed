import * as fc from "fast-check";
import { expect, test } from "vitest";
import { rulebook } from "../../test/support/rulebook.ts";
import { PrefixSet } from "./prefix-set.ts";

async function accepts(seeds, scope = {}) {
  const built = await rulebook({ scope }, seeds);
  return (url, hops = "L") => built.inScope({ url: url.includes("://") ? url : `http://${url}`, hops }).accept;
}

const URLS = [
  "https://www.a.test/d/x",
  "www.a.test/e",
  "www.a.test:81/",
  "m.www.a.test/",
  "a.test/",
  "aa.test/",
  "b.test/",
];

test.each([
  ["Prefix", "www.a.test/d/index.html?x=/", 1],
  ["Prefix", "www.a.test/", 2],
  ["Prefix", "www.a.test", 4],
  ["Path", "www.a.test", 2],
  ["Host", "www.a.test/d/", 3],
  ["Domain", "www.a.test/d/", 5],
  ["Broad", "www.a.test/d/", 7],
  ["None", "www.a.test/", 0],
])("%s with the seed %s takes in the first %i URLs", async (preset, seed, count) => {
  const inScope = await accepts([seed], { preset, wwwTwins: false });
  expect(URLS.filter((url) => inScope(url))).toEqual(URLS.slice(0, count));
});

test("an address or a port as a seed does not take in longer ones", async () => {
  const inScope = await accepts(["10.0.0.1", "a.test:81"]);
  expect(["10.0.0.1/x", "10.0.0.12/", "a.test:81/x", "a.test:8100/"].map((url) => inScope(url))).toEqual([
    true,
    false,
    true,
    false,
  ]);
});

test("+ lines widen the scope and - lines narrow it, for embeds too", async () => {
  const inScope = await accepts(["a.test/", "+b.test", "-a.test/private", "-ads.b.test"]);
  const urls = ["x.b.test/", "a.test/public", "a.test/private/x", "x.ads.b.test/"];
  expect(urls.map((url) => inScope(url))).toEqual([true, true, false, false]);
  expect(inScope("ads.b.test/i.png", "E")).toBe(false);
});

test("hops, embeds and paths are bounded", async () => {
  const inScope = await accepts(["a.test/"], { maxHops: 2, maxTransHops: 2, maxPathDepth: 8 });
  expect(["LL", "LLL", "LLE"].map((hops) => inScope("a.test/", hops))).toEqual([true, false, true]);
  expect(["LEE", "LERRE", "LEEE", "EL"].map((hops) => inScope("b.test/", hops))).toEqual([true, true, false, false]);
  const paths = ["x/x/", "x/x/x", "x/x/x/", "p/x/y/x/y/x/y/z", "1/2/3/4/5/6/7/8", "1/2/3/4/5/6/7/8/", "?/x/x/x/"];
  expect(paths.map((path) => inScope(`a.test/${path}`))).toEqual([true, true, false, false, true, false, true]);
});

test("embeds follow their page to a sane depth, and a listing's steps are no hops", async () => {
  const rules = await rulebook();
  const inScope = (url, hops, more) => rules.inScope({ url: `http://${url}`, hops, ...more }).accept;
  expect([32, 33].map((depth) => inScope("b.test/", `L${"E".repeat(depth)}`))).toEqual([true, false]);
  expect([0, 1].map((pagingHops) => inScope("a.test/", "L".repeat(21), { pagingHops }))).toEqual([false, true]);
});

test("a host's twin is in scope as far as the host is", async () => {
  const rules = [{ decision: "Reject", uriMatches: "http://a.test/d/no" }];
  const inScope = await accepts(["a.test/d/", "www.b.test:81/", "c.test/", "-www.c.test"], { rules });
  const wanted = ["https://www.a.test/d/x,y", "b.test:81/", "c.test/"];
  const others = ["www.a.test/e", "www.a.test/d/no", "m.a.test/d/", "b.test/", "www.c.test/"];
  expect([...wanted, ...others].filter((url) => inScope(url))).toEqual(wanted);
});

test("the last rule that holds decides, and matches the whole URI", async () => {
  const rules = [
    { decision: "Reject", uriMatches: ".*(/|html)", not: true },
    { decision: "Accept", uriMatches: ".*/keep|never" },
  ];
  const inScope = await accepts(["a.test/"], { rules });
  const urls = ["a.test/x.html", "a.test/x.html.bak", "b.test/keep", "b.test/keeper"];
  expect(urls.map((url) => inScope(url))).toEqual([true, false, true, false]);
});

test("one guess may leave the scope, and a sitemap's entry may not", async () => {
  const inScope = await accepts(["a.test/"]);
  expect(["LX", "LEX", "LXX", "EPM", "MRR"].map((hops) => inScope("b.test/", hops))).toEqual([
    true,
    true,
    false,
    false,
    true,
  ]);
});

test("hosts and domains are in scope by FTP too, and folders are not", async () => {
  const inScope = await accepts(["a.test/", "b.test", "ftp://c.test/pub/"]);
  const urls = ["ftp://a.test/x", "ftp://ftp.b.test/x", "ftp://c.test/pub/x", "ftp://c.test/x", "http://c.test/pub/x"];
  expect(urls.map((url) => inScope(url))).toEqual([false, true, true, false, false]);
});

test("a prefix set answers as a search of every prefix would", async () => {
  const word = fc.stringMatching(/^[ab]{1,5}$/);
  const property = fc.property(fc.array(word), fc.array(word), word, (first, later, text) => {
    const set = new PrefixSet(first);
    for (const prefix of later) set.add(prefix);
    return set.covers(text) === [...first, ...later].some((prefix) => text.startsWith(prefix));
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
