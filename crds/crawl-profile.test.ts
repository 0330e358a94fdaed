import { expect, test } from "vitest";
import { resolveProfile } from "./crawl-profile.ts";
import { mergeSettings } from "./layers.ts";

test("objects merge, lists replace, and 0 and false count as set", () => {
  const base = { fetch: { concurrency: 5, dnsServers: ["a", "b"] }, output: { compress: true }, retry: { max: 3 } };
  const over = { fetch: { dnsServers: ["c"] }, output: { compress: false }, retry: { max: 0 } };
  expect(mergeSettings(base, over)).toEqual({ ...over, fetch: { concurrency: 5, dnsServers: ["c"] } });
});

test("a mistake in a base profile is laid at that profile's door", () => {
  const specs = { top: { basedOn: "base" }, base: { settings: { fetch: { allowNetworks: ["10.0.0.0/33"] } } } };
  expect(() => resolveProfile("top", (name) => ({ spec: specs[name] }))).toThrow(
    "CrawlProfile base: spec.settings.fetch.allowNetworks[0]: must be a network",
  );
});
