import { expect, test } from "vitest";
import { helmUpgrade, newNamespace } from "../support/cluster.ts";
import { IDENTITY } from "../support/test-web.ts";

// Paused, so these jobs hold their places and fetch nothing.
const SPEC = { seeds: ["http://a.test/"], state: "Paused", settings: { identity: IDENTITY } };

test("held jobs wait as Pending, and start in order as places come free", async () => {
  await helmUpgrade(["queue.holdNewJobs=true"]);
  const space = await newNamespace();
  await (await space.startJob("broken", { ...SPEC, seeds: [] })).says("NoSeeds");
  // Named against their order, and a second apart, which is all that the API server's clock tells apart.
  const jobs = [];
  for (const name of ["z", "y", "x"]) {
    jobs.push(await space.startJob(name, SPEC));
    await jobs.at(-1).says("Queued");
    const { creationTimestamp } = (await space.get("crawljob", name)).metadata;
    await expect.poll(Date.now).toBeGreaterThan(Date.parse(creationTimestamp) + 1000);
  }
  expect((await space.get("statefulsets")).items).toEqual([]);

  await helmUpgrade(["queue.holdNewJobs=false", "queue.maxRunningJobs=1"]);
  const phases = () => Promise.all(jobs.map(async (job) => (await job.status()).phase));
  await expect.poll(phases).toEqual(["Paused", "Pending", "Pending"]);
  expect(await jobs[2].message()).toContain("the operator runs 1 at a time");
  await jobs[0].edit({ state: "Stopped" });
  await expect.poll(phases).toEqual(["Stopped", "Paused", "Pending"]);
  await space.kubectl("delete", "crawljob/y");
  await jobs[2].reaches("Paused");
});

test("each reason why a pod cannot run shows in the job's conditions, and mending it starts the job", async () => {
  const space = await newNamespace();
  const unbound = await space.startJob("unbound", { ...SPEC, storage: { className: "none" } });
  await unbound.says("ClaimUnbound");
  await unbound.edit({ state: "Stopped" });
  await unbound.reaches("Stopped");

  await helmUpgrade(["crawler.resources.requests.cpu=999", "nats.image.tag=missing", "nats.image.pullPolicy=Never"]);
  const job = await space.startJob("city", SPEC);
  await job.says("Unschedulable");
  expect(await job.message()).toMatch(/^Pod trawl-city-0 cannot be scheduled: .*Insufficient cpu/);

  await helmUpgrade([
    "crawler.resources.requests.cpu=10m",
    "crawler.resources.requests.memory=24Mi",
    "crawler.resources.limits.memory=24Mi",
  ]);
  await job.says("OutOfMemory");
  expect(await job.message()).toContain("memory limit of 24Mi");

  await helmUpgrade(["crawler.resources.limits.memory=1Gi"]);
  await job.says("Paused");
  await job.edit({ replicas: 2 });
  await job.says("NatsUnreachable");
  expect(await job.message()).toMatch(/Pod nats-city-\w+-0 has no image/);

  await helmUpgrade(["nats.image.tag=dev", "crawler.image=localhost/missing:1", "image.pullPolicy=Never"]);
  await expect.poll(job.status).toMatchObject({ phase: "Paused", replicas: 2 });
  await (await space.startJob("imageless", SPEC)).says("ImageNotPulled");
});
