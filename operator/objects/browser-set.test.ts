import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readConfig } from "../config/operator-config.ts";
import { browserSet } from "./browser-set.ts";

const VALUES = parse(readFileSync(new URL("../../charts/trawl/values.yaml", import.meta.url), "utf8"));
const JOB = { kind: "CrawlJob", metadata: { name: "city", namespace: "team", uid: "0123456789" }, spec: {} };

function configWith(crawler, browser) {
  const image = { image: "one:1", imagePullPolicy: "Never" };
  const rest = { namespace: "system", lease: "lease", queue: VALUES.queue, nats: { ...VALUES.nats, ...image } };
  return readConfig(JSON.stringify({ ...rest, crawler: { ...VALUES.crawler, ...image, ...crawler }, browser }));
}

test("an installation that has kept an earlier chart's values gets this one's defaults", () => {
  expect(configWith({}, undefined).browser).toEqual({ ...VALUES.browser, image: undefined });
});

test("browsers are placed as crawlers are, and by their own values", () => {
  const config = configWith(
    { nodeSelector: { pool: "crawl", zone: "a" }, tolerations: [{ key: "crawl" }] },
    { nodeSelector: { pool: "sandbox" }, tolerations: [{ key: "sandbox" }], runtimeClassName: "gvisor" },
  );
  expect(browserSet(JOB, { pods: 1, tabs: 4 }, config).spec.template.spec).toMatchObject({
    nodeSelector: { pool: "sandbox", zone: "a" },
    tolerations: [{ key: "crawl" }, { key: "sandbox" }],
    runtimeClassName: "gvisor",
  });
});
