import { expect, test } from "vitest";
import { indexKey, indexLine } from "../../crawler-pod/archive/cdxj.ts";
import { prefixSearches } from "./url-prefix.ts";

const URLS = [
  "http://a.test/docs",
  "http://a.test/docs/",
  "http://a.test/docs-old/",
  "http://a.test/Docs/x",
  "https://www.a.test/docs/y?z=1&a=2",
  "http://a.test:8080/docs/",
  "http://a.test/.well-known/%C3%A9",
  "http://a.test/(S(abcdefghijklmnopqrstuvwx))/p.aspx",
  "http://a.testing/",
  "http://b.a.test/",
  "http://[::1]:81/x//y",
];

/** Applies the query as a shard does, so that one which is too narrow shows. */
function listed(prefix) {
  const lineOf = (url) => indexLine({ key: indexKey(url), url, time: 0, mediaType: "a/b", digest: "" }, "f", 0, 1);
  const finds = ({ prefix: start, contains = "" }, line) =>
    line.startsWith(start) && line.toLowerCase().includes(contains.toLowerCase());
  const lists = prefixSearches(prefix).map(({ query, matches }) =>
    URLS.filter((url) => finds(query, lineOf(url)) && matches(url)),
  );
  return lists.find((urls) => urls.length > 0) ?? [];
}

test("a prefix with a path finds exactly the URLs that begin with it, wherever it ends", () => {
  for (const url of URLS) {
    for (let end = url.indexOf("/", 8) + 1; end <= url.length; end++) {
      const prefix = url.slice(0, end);
      expect(listed(prefix), prefix).toEqual(URLS.filter((other) => other.startsWith(prefix)));
    }
  }
});

test.each([
  ["", URLS],
  ["a.test/docs/", [URLS[1], URLS[4]]],
  ["WWW.A.test/docs/*", [URLS[1], URLS[4]]],
  ["http://a.test:80/docs-", [URLS[2]]],
  ["a.test/.well-known/é", [URLS[6]]],
  ["a.test", URLS.slice(0, 8)],
  ["a.test:8080", [URLS[5]]],
  ["http://a.testi", [URLS[8]]],
  ["https://", [URLS[4]]],
  ["c.test", []],
])("the prefix %j", (prefix, urls) => expect(listed(prefix)).toEqual(urls));

test("a path with no host is refused", () => expect(() => listed("/docs")).toThrow("is not the start of a URL"));
