import * as fc from "fast-check";
import { expect, test } from "vitest";
import { resolveLink } from "../uri/resolve-link.ts";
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
