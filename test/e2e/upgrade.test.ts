import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { helmUpgrade, kubectl, NODE_ADDRESS, newNamespace, OPERATOR } from "../support/cluster.ts";
import { commands } from "../support/commands.ts";
import { startGeneratedWeb } from "../support/generated-web.ts";
import { resource } from "../support/local-crawl.ts";
import { ROOT, succeed } from "../support/processes.ts";
import { HAS_HISTORY, releaseFolder, RELEASES } from "../support/releases.ts";
import { scratch } from "../support/scratch.ts";

/** Puts a release's chart and image in the place of this checkout's. Gives the tag of the latter. */
async function goBackTo(commit) {
  const dir = scratch();
  for (const name of ["package.json", "node_modules", "dist"])
    cpSync(join(releaseFolder(commit), name), join(dir, "app", name), { recursive: true, verbatimSymlinks: true });
  const steps = ["ARG BASE", "FROM ${BASE}", "USER 0", "RUN rm -r /app/*", "COPY app /app", "USER 65532:65532"];
  writeFileSync(join(dir, "Dockerfile"), steps.join("\n"));
  await succeed(`${ROOT}hack/cluster`, ["extend", dir, "localhost/trawl:released"]);
  const values = JSON.parse(await succeed("helm", ["get", "values", "trawl", ...OPERATOR, "-o", "json"]));
  // The release's schema refuses values that it does not know.
  const file = join(dir, "values.json");
  writeFileSync(file, JSON.stringify({ ...values, browser: undefined }));
  await helmUpgrade(["image.tag=released"], `${releaseFolder(commit)}/charts/trawl`, `--values=${file}`);
  await expect.poll(operatorImages).toBe("localhost/trawl:released");
  await kubectl("delete", "customresourcedefinition", "crawlplans.trawl.dev");
  return values.image.tag;
}

const operatorImages = () => kubectl("get", "pods", ...OPERATOR, "-o", "jsonpath={..spec.containers[0].image}");

test.runIf(HAS_HISTORY).each(RELEASES)(
  "a job that runs under the chart of release %s goes on through helm upgrade, and ends with each page once",
  { timeout: 720_000 },
  async (commit) => {
    const tag = await goBackTo(commit);
    const web = await startGeneratedWeb({ hosts: 4, pages: 1500, delayMs: 2000, address: NODE_ADDRESS });
    // The release does not know the setting.
    delete web.settings.politeness.perAddress;
    const space = await newNamespace();
    await space.apply(resource("CrawlProfile", "library", { settings: web.settings }));
    const spec = { seeds: web.seeds, profile: "library", storage: { whenDeleted: "Delete" } };
    const job = await space.startJob("city", { ...spec, replicas: 2 });
    const kept = await space.startJob("kept", { ...spec, state: "Paused" });
    await job.hasDownloaded(6);
    await kept.reaches("Paused");
    const claimsOf = async (name) => (await space.get("persistentvolumeclaims", "-l", `trawl.dev/job=${name}`)).items;
    expect((await claimsOf("kept"))[0].metadata.ownerReferences).toHaveLength(1);
    // The job has taken its profile as it was, and must remember that.
    await space.apply(resource("CrawlProfile", "library", { settings: { ...web.settings, limits: { documents: 1 } } }));

    const pod = (index) => space.get("pod", `trawl-city-${index}`);
    const lives = async () => [(await pod(0)).metadata.uid, (await pod(1)).metadata.uid, (await job.status()).control];
    const before = await lives();
    await helmUpgrade([`image.tag=${tag}`]);
    await expect.poll(async () => (await job.status()).identity).toBeDefined();
    await job.hasDownloaded((await job.status()).progress.downloaded + 4);
    expect(await lives()).toEqual(before);

    // The values that were kept have none for browsers.
    const rendering = await space.startJob("rendering", { ...spec, settings: { browser: { render: "Auto" } } });
    await rendering.says("NoBrowserImage");
    await space.kubectl("delete", "crawljob", "rendering");

    // The release's pods can be read, but must make way for a patch.
    const cli = commands(["-n", space.name]);
    expect(await cli.text("captures", "city")).toContain(web.seeds[0]);
    expect(await cli.text("verify", "city")).toContain("No damage found");
    await kept.edit({ patch: { request: "first", urls: [web.seeds[0]] } });
    await kept.says("PatchUnsupported");
    await space.kubectl("delete", "pod", "trawl-kept-0");
    await expect.poll(async () => (await kept.status()).control.patch).toBeDefined();

    // An edit reaches a pod of each release.
    await space.kubectl("delete", "pod", "trawl-city-1");
    await job.edit({ settings: { identity: { agent: "edited" } } });
    await expect
      .poll(
        () =>
          new Set(web.requests.filter(({ headers }) => /edited/.test(headers["user-agent"])).map(({ host }) => host))
            .size,
      )
      .toBe(4);
    expect((await pod(0)).spec.containers[0].image).toBe("localhost/trawl:released");
    expect((await pod(1)).spec.containers[0].image).toBe(`localhost/trawl:${tag}`);
    await job.edit({ replicas: 3 });
    await expect.poll(job.status).toMatchObject({ phase: "Running", replicas: 3 });

    // The operator sees neither the edit before the deletion, nor the deletion when it happens.
    const scaleOperator = (count) => kubectl("scale", "deployment/trawl-operator", ...OPERATOR, `--replicas=${count}`);
    await scaleOperator(0);
    await expect.poll(operatorImages).toBe("");
    await kept.edit({ storage: { whenDeleted: "Retain" } });
    await space.kubectl("delete", "crawljob", "kept", "--wait=false");
    await scaleOperator(1);
    web.delayMs = 0;
    await job.reaches("Succeeded");
    expect((await job.copy()).urls).toEqual(web.expected);
    expect(web.overlaps).toEqual([]);

    await space.kubectl("delete", "crawljob", "city");
    await expect.poll(() => claimsOf("city")).toEqual([]);
    expect(await space.names("crawljobs")).toEqual([]);
    expect((await claimsOf("kept")).map(({ metadata }) => metadata.deletionTimestamp)).toEqual([undefined]);
  },
);
