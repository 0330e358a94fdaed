import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { storedLacks, storeLacks } from "../../cli/job/replay-lacks.ts";
import { ClusterJob } from "../../cli/job/cluster-job.ts";
import { PodClient } from "../../kube/pod-client.ts";
import { startApiServer } from "../support/mock-api-server.ts";

const pageLacking = (n, ...urls) => ({ url: `http://a.test/${n}`, hops: "L", lacks: urls.map((url) => ({ url })) });

test("a CrawlJob keeps as much of what a replay has lacked as an annotation holds", async () => {
  const metadata = { name: "news", uid: "u", annotations: {} };
  const server = await startApiServer(({ method, body }) => {
    for (const [key, value] of method === "PATCH" ? Object.entries(JSON.parse(body).metadata.annotations) : [])
      metadata.annotations[key] = value ?? undefined;
    return { body: { metadata, spec: {} } };
  });
  const api = server.connect();
  const open = () => ClusterJob.open({ api, pods: new PodClient(api) }, "city", "news", {});
  const pages = Array.from({ length: 5000 }, (_, n) => pageLacking(n, `http://cdn.test/${randomUUID()}`));

  const left = await storeLacks(await open(), pages);
  expect(left).toBeGreaterThan(0);
  expect(left).toBeLessThan(2500);
  expect(JSON.stringify(metadata.annotations).length).toBeLessThan(100_000);
  expect(await storedLacks(await open())).toEqual(pages.slice(0, -left));

  await storeLacks(
    await open(),
    pages.slice(1).map((page) => ({ ...page, lacks: [] })),
  );
  expect(await storedLacks(await open())).toEqual([pages[0]]);
  metadata.annotations["trawl.dev/replay-lacks"] = "no gzip";
  expect(await storedLacks(await open())).toEqual([]);
});
