import { expect, test } from "vitest";
import { conditionOf, NODE_ADDRESS, newNamespace } from "../support/cluster.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { resource } from "../support/local-crawl.ts";
import { html, startWeb } from "../support/test-web.ts";

const slowly = (web) => ({ ...web.settings, politeness: { delayFactor: 0, minDelay: "200ms" } });

test("paused, deleted and edited on the way, a job ends as an undisturbed one would", async () => {
  const web = await startGeneratedWeb({ hosts: 10, pages: 5000, address: NODE_ADDRESS });
  const space = await newNamespace();
  const job = await space.startJob("city", { seeds: web.seeds, settings: slowly(web) });
  await job.hasDownloaded(100);

  await job.edit({ state: "Paused" });
  await job.reaches("Paused");
  const requestsWhenPaused = web.requests.length;
  const early = await job.copy({ open: true });
  expect(early.records).toHaveLength((await job.status()).progress.downloaded);
  // Replacing the pod takes seconds, in which a crawl that had not paused would make hundreds of requests.
  const { uid } = (await space.get("pod", "trawl-city-0")).metadata;
  await space.kubectl("delete", "pod", "trawl-city-0");
  await expect.poll(() => space.kubectl("logs", "trawl-city-0")).toContain('"action":"Pause"');
  await job.says("Paused");
  expect((await space.get("pod", "trawl-city-0")).metadata.uid).not.toBe(uid);
  expect(web.requests).toHaveLength(requestsWhenPaused);

  await job.edit({ state: "Running" });
  for (const how of [["--grace-period=1"], ["--grace-period=0", "--force"]]) {
    await job.hasDownloaded((await job.status()).progress.downloaded + 100);
    await space.kubectl("delete", "pod", "trawl-city-0", ...how);
  }
  await job.wipeStatus();
  await job.edit({ settings: { politeness: { minDelay: "0s" } } });
  await job.reaches("Succeeded");

  expect((await job.copy({ out: early.out })).urls).toEqual(web.expected);
  expect(web.overlaps).toEqual([]);
  const events = (await space.get("events", "--field-selector=involvedObject.kind=CrawlJob")).items;
  expect(events.map(({ reason }) => reason)).toEqual(expect.arrayContaining(["Running", "Paused", "Succeeded"]));

  const requestsWhenDone = web.requests.length;
  await job.wipeStatus();
  await job.reaches("Succeeded");
  expect((await job.status()).progress.downloaded).toBe(web.expected.length);
  expect(web.requests).toHaveLength(requestsWhenDone);
});

test("a stopped job closes its files and stays stopped, and a new job of its name starts afresh", async () => {
  const web = await startGeneratedWeb({ hosts: 5, pages: 5000, address: NODE_ADDRESS });
  const space = await newNamespace();
  const job = await space.startJob("city", { seeds: web.seeds, settings: slowly(web) });
  await job.hasDownloaded(20);

  await job.edit({ settings: { scope: { rules: [{ decision: "Reject", uriMatches: "(" }] } } });
  await job.says("InvalidSpec");
  expect(await job.message()).toMatch(
    /^spec\.settings\.scope\.rules\[0\]\.uriMatches: Invalid regular expression.*last good/,
  );
  await job.hasDownloaded((await job.status()).progress.downloaded + 20);

  await job.edit({ state: "Stopped" });
  await job.reaches("Stopped");
  const status = await job.status();
  expect(conditionOf(status, "Complete")).toMatchObject({ status: "True", reason: "StoppedByUser" });
  expect((await job.copy()).records).toHaveLength(status.progress.downloaded);
  await expect(job.edit({ state: "Running" })).rejects.toThrow("a stopped job cannot be started again");

  await space.kubectl("delete", "crawljob", "city");
  await space.startJob("city", { seeds: web.seeds, settings: { ...web.settings, limits: { documents: 7 } } });
  await job.says("DocumentLimit");
  expect((await job.status()).progress.downloaded).toBe(7);
  expect((await space.get("persistentvolumeclaims")).items).toHaveLength(2);
});

test("a job waits for its profile, its base and its seed list, and keeps the profile as it was", async () => {
  const release = Promise.withResolvers();
  const web = await startWeb(
    { "/": () => release.promise.then(() => html("<a href=next>")) },
    { address: NODE_ADDRESS },
  );
  const space = await newNamespace();
  // A name that only the cluster's own resolver knows, and only with a search domain.
  const metadata = { name: "site", labels: { "kubernetes.io/service-name": "site" } };
  await space.apply(
    { apiVersion: "v1", kind: "Service", metadata, spec: { clusterIP: "None" } },
    {
      apiVersion: "discovery.k8s.io/v1",
      kind: "EndpointSlice",
      metadata,
      addressType: "IPv4",
      endpoints: [{ addresses: [NODE_ADDRESS] }],
      ports: [{ port: web.port }],
    },
  );
  const spec = { profile: "library", seedsFrom: [{ configMapKeyRef: { name: "seeds", key: "list" } }] };
  const [pinned, following] = [
    await space.startJob("pinned", spec),
    await space.startJob("following", { ...spec, followProfile: true }),
  ];

  await pinned.says("ProfileNotFound");
  expect(await pinned.status()).toMatchObject({ phase: "Pending", conditions: [{}, { type: "Reconciling" }] });
  await space.apply(resource("CrawlProfile", "library", { basedOn: "base" }));
  await expect.poll(pinned.message).toBe("CrawlProfile library: spec.basedOn: there is no CrawlProfile named base");
  const settings = { ...web.settings, fetch: { allowNetworks: [NODE_ADDRESS], idleTimeout: "5m" } };
  await space.apply(resource("CrawlProfile", "base", { settings }));
  await pinned.says("ConfigMapNotFound");
  await space.apply({
    apiVersion: "v1",
    kind: "ConfigMap",
    metadata: { name: "seeds" },
    data: { list: `gopher://x\n${web.url(`site.${space.name}.svc/`)}` },
  });
  await expect.poll(() => web.pages()).toHaveLength(2);
  expect((await pinned.status()).warnings).toEqual([
    expect.stringContaining('ConfigMap seeds, key list, line 1: skipped "gopher://x"'),
  ]);
  expect((await pinned.status()).lists).toMatchObject([{ read: 2, taken: 1, skipped: 1, invalid: 1 }]);

  await space.apply(
    resource("CrawlProfile", "library", { basedOn: "base", settings: { scope: { maxHops: 0, maxTransHops: 0 } } }),
  );
  await expect.poll(async () => (await following.status()).control.epoch).toBe(2);
  await following.says("Crawling");
  release.resolve();
  for (const job of [pinned, following]) await job.reaches("Succeeded");
  expect([(await pinned.status()).progress.downloaded, (await following.status()).progress.downloaded]).toEqual([5, 3]);
});
