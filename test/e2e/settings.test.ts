import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { helmUpgrade, NODE_ADDRESS, newNamespace } from "../support/cluster.ts";
import { readTree } from "../support/crawl-output.ts";
import { resource, secret } from "../support/local-crawl.ts";
import { ROOT } from "../support/processes.ts";
import { gate, html, linksTo, startWeb } from "../support/test-web.ts";

const configMap = (name, data) => ({ apiVersion: "v1", kind: "ConfigMap", metadata: { name }, data });
const patiently = (web, more = {}) => ({
  ...web.settings,
  ...more,
  fetch: { ...web.settings.fetch, idleTimeout: "10m" },
});

test("the API server takes every example, and refuses mistakes in overrides and edits of what is fixed", async () => {
  const space = await newNamespace();
  await space.kubectl("apply", "--dry-run=server", "-f", `${ROOT}examples`, "-f", `${ROOT}examples/plugin`);
  const overrides = [
    { domain: "a.test", refinements: [{ when: { ports: [81] }, settings: { politeness: { minDelay: "soon" } } }] },
  ];
  const { stderr } = await space.tryApply(resource("CrawlProfile", "p", { settings: { overrides } }));
  expect(stderr).toContain('overrides[0].refinements[0].settings.politeness.minDelay: Invalid value: "soon"');
  const job = await space.startJob("fixed", { state: "Stopped" });
  await job.edit({ partitionBy: "Host" });
  for (const edit of [{ partitionBy: "Domain" }, { image: "other" }])
    await expect(job.edit(edit)).rejects.toThrow("cannot be changed");
});

test("edits of lists and rules reach a running pod, a bad one does not, and a new Secret is used and kept nowhere", async () => {
  const held = gate(linksTo("blocked", "%C3%9Cn%C3%AF%20code.html", "empty"));
  const right = `Basic ${btoa("ann:open-sesame")}`;
  const locked = ({ headers }) =>
    headers.authorization === right ? html("in") : { status: 401, headers: { "www-authenticate": "Basic realm=r" } };
  const web = await startWeb(
    { "a.test/": held.page, "/locked": locked, "/%C3%9Cn%C3%AF%20code.html": html("odd"), "/empty": {} },
    { address: NODE_ADDRESS },
  );
  const space = await newNamespace();
  const seeds = (...names) => configMap("lists", { seeds: names.map(web.url).join("\n") });
  await space.apply(seeds("a.test/"));
  const settings = patiently(web, { output: { formats: ["ARC", "Mirror"] }, extract: { favicon: false } });
  const job = await space.startJob("live", {
    seedsFrom: [{ configMapKeyRef: { name: "lists", key: "seeds" } }],
    settings,
  });
  await expect.poll(() => held.asked).toBe(true);
  const podUid = async () => (await space.get("pod", "trawl-live-0")).metadata.uid;
  const first = await podUid();

  await job.edit({ settings: { scope: { rules: [{ decision: "Reject", uriMatches: "(" }] } } });
  await job.says("InvalidSpec");
  expect(await job.message()).toMatch(/scope.rules\[0\].uriMatches: .*keeps its last good/);
  await job.edit({ settings: { scope: { rules: [{ decision: "Reject", uriMatches: ".*/blocked" }] } } });
  await job.says("Crawling");
  await space.apply(seeds("a.test/", "b.test/new"));
  await expect.poll(() => web.pages()).toContain("b.test/new");
  expect(await podUid()).toBe(first);

  const credentials = ["c", "d"].map((name) => ({ server: `${name}.test:${web.port}`, secretName: name }));
  await space.apply(secret("c", "ann", "open-sesame"));
  await job.edit({ settings: { credentials } });
  await expect.poll(job.message).toMatch(/no Secret named d\. The crawl keeps its last good/);
  await space.apply(secret("d", "ann", "wrong"), seeds("a.test/", "c.test/locked", "d.test/locked"));
  await expect
    .poll(async () => (await job.status()).warnings?.[0], { timeout: 180_000 })
    .toMatch(/^credentials\[1\]: the login with Secret d failed/);
  const seen =
    JSON.stringify(await space.get("crawljobs,statefulsets,pods,events")) +
    (await space.kubectl("logs", "trawl-live-0"));
  held.open();
  await job.reaches("Succeeded");

  const { out, line } = await job.copy();
  expect([line(web.url("c.test/locked")).status, line(web.url("a.test/blocked"))]).toEqual([200, undefined]);
  const mirror = readTree(join(out, `shard-0/mirror/a.test+${web.port}`));
  expect([String(mirror["Ünï code.html"]), mirror.empty.length]).toEqual(["odd", 0]);
  const plans = readdirSync(join(out, "shard-0/config")).map((name) =>
    readFileSync(join(out, "shard-0/config", name), "utf8"),
  );
  expect(seen + plans.join() + JSON.stringify(await space.get("configmaps"))).not.toContain("open-sesame");
});

test("plugins come from an image and from a ConfigMap, once the chart allows them", async () => {
  const playlist = { headers: { "content-type": "audio/mpegurl" }, body: "1.ts" };
  const web = await startWeb({ "/": playlist }, { address: NODE_ADDRESS });
  const space = await newNamespace();
  await space.apply(configMap("code", { "p.js": "export default ({ more }) => ({ extract: () => more.urls })" }));
  const plugins = [
    { name: "playlists", module: { file: "/plugins/playlists.mjs" } },
    {
      name: "more",
      module: { configMapKeyRef: { name: "code", key: "p.js" } },
      options: { more: { urls: ["/extra"] } },
    },
  ];
  const job = await space.startJob("own", {
    image: "localhost/trawl-playlists:dev",
    seeds: [web.url("a.test/")],
    settings: { ...web.settings, plugins, extract: { media: "None" } },
  });
  await job.says("ImageNotAllowed");
  await helmUpgrade(["crawler.allowImages={localhost/trawl-playlists:*}", "crawler.allowConfigMapPlugins=true"]);
  await job.reaches("Succeeded");
  expect(web.pages()).toEqual(["a.test/", "a.test/1.ts", "a.test/extra"]);
});
