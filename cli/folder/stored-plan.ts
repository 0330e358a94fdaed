import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { STATE_FOLDER } from "../../crawler-pod/storage/layout.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { isObject } from "../../crds/layers.ts";
import { unfoldedSettings } from "../../crds/more-rules.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { readJob, readJsonFile, readStatus, shardFolder } from "./run-folder.ts";

export interface StoredPlan {
  revision: string;
  /** With what its lists held. */
  plan: CrawlPlan;
}

/** A copy that `trawl cp` has made has none. */
export function hasState(out: string): boolean {
  return existsSync(out) && readdirSync(out).some((name) => existsSync(join(out, name, STATE_FOLDER)));
}

/** The plan that shard 0 has last crawled with. */
export function readStoredPlan(out: string): StoredPlan | undefined {
  const folder = join(shardFolder(out, 0), "config");
  const fileOf = (revision: string): string => join(folder, `plan-${revision}.json`);
  const revisions = (existsSync(folder) ? readdirSync(folder) : [])
    .flatMap((name) => /^plan-(\w+)\.json$/.exec(name)?.[1] ?? [])
    .sort((a, b) => statSync(fileOf(a)).mtimeMs - statSync(fileOf(b)).mtimeMs);
  const ordered = readStatus(out)?.control?.revision;
  const revision = revisions.find((one) => one === ordered) ?? revisions.at(-1);
  if (revision === undefined) return undefined;
  const plan = readJsonFile<CrawlPlan>(fileOf(revision));
  return plan && { revision, plan };
}

function withoutFields(all: unknown, own: unknown, field = ""): unknown {
  if (own === undefined) return all;
  if (field === "moreRules" && Array.isArray(all) && Array.isArray(own)) return all.slice(0, all.length - own.length);
  if (!isObject(all) || !isObject(own)) return undefined;
  const fields = Object.entries(all).map(([key, value]) => [key, withoutFields(value, own[key], key)]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

/** The settings of the job's profile. Copies and earlier releases do not keep them, and then the plan shows them. */
export function profileIn(out: string): WrittenSettings {
  const job = readJob(out);
  if (job?.profile) return job.profile;
  const stored = readStoredPlan(out);
  return (stored && withoutFields(unfoldedSettings(stored.plan), job?.spec.settings)) ?? {};
}
