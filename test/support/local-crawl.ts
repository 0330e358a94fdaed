import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { stringify } from "yaml";
import { mergeSettings } from "../../crds/crawl-profile.ts";
import { readCrawl } from "./crawl-output.ts";
import { trawl } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const resource = (kind, name, spec) => ({ apiVersion: "trawl.dev/v1", kind, metadata: { name }, spec });

/** A job on a test web, to be run with the real command. Seeds are names such as "a.test/", or whole lines. */
export function localJob(web, seeds, settings = {}, spec = {}) {
  const dir = scratch();
  const [file, out] = [join(dir, "job.yaml"), join(dir, "out")];
  const lines = seeds.map((seed) => (/^[\w.]+\.test\//.test(seed) ? web.url(seed) : seed));
  const edit = (newSettings, newSpec = spec) => {
    const whole = { seeds: lines, settings: mergeSettings(web.settings, newSettings), ...newSpec };
    writeFileSync(file, stringify(resource("CrawlJob", "test", whole)));
  };
  edit(settings);
  const start = (...flags) => trawl(["run", file, "--out", out, ...flags]);
  const finish = async (...flags) => {
    const result = await start(...flags).ended;
    expect(result.code, result.stderr).toBe(0);
    return { ...result, out, ...readCrawl(out) };
  };
  return { dir, file, out, edit, start, finish };
}

export function crawl(web, seeds, settings, spec) {
  return localJob(web, seeds, settings, spec).finish();
}
