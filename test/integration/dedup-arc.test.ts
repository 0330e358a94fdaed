import { once } from "node:events";
import { renameSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { importArcs } from "../../crawler-pod/checkpoint/import-arcs.ts";
import { siblingOf, SourceFiles } from "../../crawler-pod/checkpoint/source-files.ts";
import { shardRoutes } from "../../crawler-pod/pod/routes.ts";
import { localJob } from "../support/local-crawl.ts";
import { scratch } from "../support/scratch.ts";
import { html, raw, startWeb } from "../support/test-web.ts";

const NO_ICON = { extract: { favicon: false }, retry: { max: 0 } };
const whole = (body) => ({ headers: { "content-length": body.length }, body });
const chunked = (body) => ({ body });

function after(earlier, web, seeds, settings, spec) {
  const job = localJob(web, seeds, { ...NO_ICON, ...settings }, { dedupAgainst: "earlier", ...spec });
  return job.finish(job.start("--source", earlier.out));
}

async function originalsFrom(source) {
  const found = [];
  const history = { hasUrlWith: () => false, noteIndexed: (original) => found.push(original) };
  await importArcs(new SourceFiles(source, new AbortController().signal), { history, owns: () => true, noted() {} });
  return found;
}

test("a job is deduplicated against the ARCs of every shard that an earlier one has had", async () => {
  let second = false;
  const changing = (before, later) => () => (second ? later : before);
  const hosts = ["a", "b", "c", "d", "e", "f", "g", "h"].map((name) => `${name}.test/`);
  const web = await startWeb({
    "/": ({ host }) => whole(host),
    "/chunked": chunked("chunked"),
    "/long-head": { headers: { etag: Array.from({ length: 3000 }, Math.random).join() }, body: "long head" },
    "/moved": changing({ status: 404 }, whole("a.test")),
    "/changed": changing(whole("old"), whole("new")),
    "/was-chunked": changing(chunked("was chunked"), whole("was chunked")),
    "/was-whole": changing(whole("was whole"), chunked("was whole")),
    "/was-cut": changing(raw("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\ncut"), whole("cut")),
    "/was-error": changing({ ...whole("error"), status: 404 }, whole("error")),
  });
  const same = [...hosts, "a.test/chunked", "a.test/long-head", "a.test/moved"];
  const others = ["changed", "was-chunked", "was-whole", "was-cut", "was-error"].map((path) => `a.test/${path}`);
  const seeds = [...same, ...others];
  const output = { paths: [".", scratch()], maxFileSize: "1Ki" };
  // The revisits keep it running until the third shard has retired.
  const first = localJob(web, seeds, { ...NO_ICON, output, revisit: { enabled: true } }, { replicas: 3 });
  const run = first.start();
  await expect.poll(() => first.status().progress?.scheduled).toBe(seeds.length);
  first.change({ replicas: 2 });
  await expect.poll(() => first.status().control.shards).toBe(2);
  first.change({ state: "Stopped" });
  const earlier = await first.finish(run, { open: true });
  expect(earlier.arcs.filter((arc) => arc.includes("shard-2"))).not.toEqual([]);

  second = true;
  const { records, record, warnings } = await after(earlier, web, seeds, {}, { replicas: 1 });
  const revisits = records.filter(({ kind }) => kind === "revisit");
  expect(revisits.map(({ url }) => url).sort()).toEqual(same.map(web.url).sort());
  const { fields } = record(web.url("a.test/moved"));
  expect([fields["Refers-To-Target-URI"], fields["Refers-To-Date"].replace(/\D/g, "")]).toEqual([
    web.url("a.test/"),
    earlier.record(web.url("a.test/")).date,
  ]);
  expect(warnings).toEqual([]);

  // In a cluster the files come from the earlier job's pods.
  for (const shard of ["shard-0", "shard-2"]) {
    const root = join(earlier.out, shard);
    const pod = createServer(shardRoutes({ root, closed: true }, {})).listen(0, "127.0.0.1");
    await once(pod, "listening");
    onTestFinished(() => pod.close());
    const url = `http://127.0.0.1:${pod.address().port}`;
    const fromFolder = await originalsFrom(root);
    expect(fromFolder).not.toEqual([]);
    expect(await originalsFrom({ url, headers: async () => ({}) })).toEqual(fromFolder);
  }
  expect(siblingOf({ url: "http://trawl-a-1-0.trawl-a-1.city.svc:8080" }, 12).url).toBe(
    "http://trawl-a-1-12.trawl-a-1.city.svc:8080",
  );
});

test("an ARC needs no index, and a job says when it gets no history, or can make no use of it", async () => {
  const web = await startWeb({ "/": html("page") });
  const earlier = async (settings) => {
    const job = localJob(web, ["a.test/"], { ...NO_ICON, ...settings });
    return job.finish(job.start(), { mirrorOnly: "output" in settings });
  };
  const [mirror, arc] = await Promise.all([earlier({ output: { formats: ["Mirror"] } }), earlier({})]);
  const indexed = await originalsFrom(join(arc.out, "shard-0"));
  renameSync(arc.indexes[0], join(arc.out, "index"));
  expect([indexed.length, await originalsFrom(join(arc.out, "shard-0"))]).toEqual([1, indexed]);
  renameSync(join(arc.out, "index"), arc.indexes[0]);
  rmSync(arc.arcs[0]);
  const results = await Promise.all([
    after(mirror, web, ["a.test/"]),
    after(arc, web, ["a.test/"], { output: { formats: ["ARC"] }, dedup: { digest: false } }),
  ]);
  expect(results.map(({ warnings }) => warnings)).toEqual([
    [expect.stringContaining("spec.dedupAgainst: earlier has written no ARC or WARC")],
    [
      expect.stringMatching(/^spec.dedupAgainst: 1 of the ARC files of earlier .* such as IAH-.*arc.gz/),
      expect.stringContaining("spec.dedupAgainst: has no effect, since output.formats lacks WARC"),
    ],
  ]);
});
