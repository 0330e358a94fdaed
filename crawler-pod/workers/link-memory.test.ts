import * as fc from "fast-check";
import { expect, test } from "vitest";
import { plainUrl, resolveLink } from "../uri/resolve-link.ts";
import { LinkMemory } from "./link-memory.ts";

test("a remembered link resolves as a fresh one does, from any page", async () => {
  const text = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((all) => all.join(""));
  const base = fc
    .tuple(fc.constantFrom("http://a.test/", "https://a.test/"), text("d/", "p", "q", "?x=/", "#/"))
    .map((parts) => new URL(parts.join("")).href);
  const reference = text("a", "/", "..", ".", "?", "#", " ", "\\", "é", "http:", "http://", "https:");
  const memory = new LinkMemory();
  const property = fc.property(base, reference, fc.constantFrom("utf-8", "windows-1252"), (page, link, encoding) => {
    expect(memory.resolver(page, encoding)(link)).toEqual(resolveLink(link, page, encoding));
  });
  await fc.assert(property, { seed: 1, numRuns: 20_000 });
});

test("a link that is spared the parser resolves as one that is not", async () => {
  const text = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((all) => all.join(""));
  const host = fc.tuple(
    text("a.", "b-1.", "xn--a.", "1.", "-.", "A.", "u:p@", "."),
    fc.constantFrom("test", "test", "1", "0x", "test.", "test:80"),
  );
  const origin = fc.tuple(fc.constantFrom("http://", "https://", "ftp://"), host).map((parts) => parts.flat().join(""));
  const path = text("/", "/a", "/a", "/b.c", "/.", "/..", "/%2e", "~", "?", "?q=1&r=%zz", "'", "#", "\n");
  const reference = fc.oneof(
    path,
    fc.tuple(origin, path).map((parts) => parts.join("")),
  );
  const memory = new LinkMemory();
  let spared = 0;
  const property = fc.property(origin, reference, (own, link) => {
    const base = URL.parse(`${own}/d/p`)?.href ?? "http://a.test/";
    if (plainUrl(link, own)) spared++;
    expect(memory.resolver(base, "utf-8")(link)).toEqual(resolveLink(link, base));
  });
  await fc.assert(property, { seed: 1, numRuns: 20_000 });
  expect(spared).toBeGreaterThan(50);
});
