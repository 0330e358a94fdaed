import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { localJob } from "../support/local-crawl.ts";
import { trawl } from "../support/processes.ts";
import { linksTo, startWeb } from "../support/test-web.ts";

const LIST_MODULES = `process.on("exit", () => {
  if (!require("node:worker_threads").isMainThread) return;
  const loaded = [...process.moduleLoadList, ...Object.keys(require.cache)];
  require("node:fs").writeFileSync(__dirname + "/loaded.txt", loaded.join("\\n"));
});`;

test("a crawl of one shard loads no library that it has no use for", async () => {
  const web = await startWeb({ "/": linksTo("next") });
  const job = localJob(web, ["a.test/"]);
  job.write("list.cjs", LIST_MODULES);
  const env = { ...process.env, NODE_OPTIONS: `--require=${join(job.dir, "list.cjs")}` };
  await job.finish(trawl(["run", job.file, "--out", job.out], { env, fromSource: true }));
  expect(web.pages()).toEqual(["a.test/", "a.test/next"]);

  const loaded = readFileSync(join(job.dir, "loaded.txt"), "utf8").split("\n");
  expect(loaded).toContain("NativeModule http");
  expect(loaded).toContainEqual(expect.stringContaining("node_modules/msgpackr"));
  // Node's own undici comes with any import of node:http: see crds/node-http.ts.
  expect(loaded.filter((name) => /internal\/deps\/undici|@nats-io|@aws-sdk|prom-client|basic-ftp/.test(name))).toEqual(
    [],
  );
});
