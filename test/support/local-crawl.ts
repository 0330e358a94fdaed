import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { stringify } from "yaml";
import { mergeSettings } from "../../crds/crawl-profile.ts";
import { readCrawl } from "./crawl-output.ts";
import { trawl } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const resource = (kind, name, spec) => ({ apiVersion: "trawl.dev/v1", kind, metadata: { name }, spec });

/** A job on a test web, to be run with the real command. Seeds are names such as "a.test/", or whole lines. */
export function localJob(web, seeds, settings = {}, spec = {}, dir = scratch()) {
  const [file, out] = [join(dir, "job.yaml"), join(dir, "out")];
  const lines = seeds.map((seed) => (/^[\w.]+\.test\//.test(seed) ? web.url(seed) : seed));
  const edit = (newSettings, newSpec = spec) => {
    const whole = { seeds: lines, settings: mergeSettings(web.settings, newSettings), ...newSpec };
    writeFileSync(`${file}.new`, stringify(resource("CrawlJob", "test", whole)));
    renameSync(`${file}.new`, file);
  };
  edit(settings);
  const start = (...flags) => trawl(["run", file, "--out", out, ...flags]);
  const status = () =>
    existsSync(join(out, "status.json")) ? JSON.parse(readFileSync(join(out, "status.json"), "utf8")) : {};
  /** Changes some fields of the spec, and keeps the earlier changes. */
  const change = (fields) => edit(settings, (spec = { ...spec, ...fields }));
  const finish = async (run = start()) => {
    const result = await run.ended;
    expect(result.code, result.stderr).toBe(0);
    return { ...result, out, ...readCrawl(out) };
  };
  return { dir, file, out, edit, change, start, status, finish };
}

export function crawl(web, seeds, settings, spec) {
  return localJob(web, seeds, settings, spec).finish();
}
