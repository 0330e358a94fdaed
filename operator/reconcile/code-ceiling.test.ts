import { expect, test } from "vitest";
import { checkCode } from "./code-ceiling.ts";

const CEILING = { allowImages: ["registry.test/crawl/*", "one:1"], allowConfigMapPlugins: false };
const withModule = (module) => ({ plugins: [{ name: "p", module }] });

test.each([
  [undefined, {}],
  ["registry.test/crawl/a:2", withModule({ file: "/plugins/a/p.mjs" })],
  ["one:1", {}],
])("%s with %j is allowed", (image, settings) => expect(() => checkCode(image, settings, CEILING)).not.toThrow());

test.each([
  ["one:12", {}, "crawler.allowImages"],
  [undefined, withModule({ configMapKeyRef: { name: "c", key: "k" } }), "crawler.allowConfigMapPlugins"],
  [undefined, withModule({ file: "/plugins/../data/mirror/a.test/p.mjs" }), "under /plugins/"],
])("%s with %j is refused", (image, settings, cause) =>
  expect(() => checkCode(image, settings, CEILING)).toThrow(cause),
);
