import { createHash } from "node:crypto";
import { type CrawlJob, jobSpecSchema, type SeedSource } from "./crawl-job.ts";
import { mergeSettings } from "./crawl-profile.ts";
import { formatPath, InputError, parseInput } from "./input-error.ts";
import { parseSeedLine, type SeedLine } from "./seeds.ts";
import { settingsSchema, type WrittenSettings } from "./settings.ts";
import { decodeText } from "./text.ts";

const MAX_WARNINGS = 10;

/** All that a shard needs to know about its job: the spec with its profile and seed lists resolved. */
export interface CrawlPlan {
  name: string;
  description?: string;
  seeds: SeedLine[];
  settings: WrittenSettings;
}

export interface PlannedJob {
  plan: CrawlPlan;
  /** Seeds that were skipped. */
  warnings: string[];
}

/** Gives the bytes of a seed list, or throws an InputError with the cause. */
export type SeedListReader = (source: SeedSource) => Promise<Uint8Array>;

export function revisionOf(plan: CrawlPlan): string {
  return createHash("sha256").update(JSON.stringify(plan)).digest("hex").slice(0, 12);
}

function requireIdentity(settings: WrittenSettings): void {
  const { identity } = settingsSchema.parse(settings);
  const missing = (["contactUrl", "from"] as const).filter((field) => !identity[field]);
  if (missing.length === 0) return;
  const fields = missing.map((field) => `spec.settings.identity.${field}`).join(" and ");
  throw new InputError(
    `${fields}: must be set in the job or its profile, so that site owners can reach whoever is crawling`,
    "IdentityMissing",
  );
}

async function readList(source: SeedSource, index: number, name: string, read: SeedListReader): Promise<string[]> {
  try {
    return decodeText(await read(source), name).split(/\r\n|\r|\n/);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`spec.seedsFrom[${index}]: ${error.message}`, error.reason)
      : error;
  }
}

/** Lays a job over its profile's settings and reads its seeds. Throws an InputError if it cannot start. */
export async function planJob(job: CrawlJob, profile: WrittenSettings, read: SeedListReader): Promise<PlannedJob> {
  const spec = parseInput(jobSpecSchema, job.spec, (path) => formatPath(["spec", ...path]));
  const settings = mergeSettings(profile, job.spec.settings);
  requireIdentity(settings);

  const seeds: SeedLine[] = [];
  const warnings: string[] = [];
  let skipped = 0;
  const add = (lines: string[], place: (index: number) => string): void => {
    lines.forEach((line, index) => {
      const parsed = parseSeedLine(line);
      if (!parsed) return;
      if ("kind" in parsed) seeds.push(parsed);
      else if (++skipped <= MAX_WARNINGS) warnings.push(`${place(index)}: ${parsed.fault}`);
    });
  };
  add(spec.seeds, (index) => `spec.seeds[${index}]`);
  for (const [index, source] of spec.seedsFrom.entries()) {
    const name = source.file ?? `ConfigMap ${source.configMapKeyRef?.name}, key ${source.configMapKeyRef?.key},`;
    add(await readList(source, index, name, read), (line) => `${name} line ${line + 1}`);
  }
  if (skipped > MAX_WARNINGS) warnings.push(`${skipped - MAX_WARNINGS} more seeds were skipped`);
  if (!seeds.some((line) => line.kind === "seed")) {
    throw new InputError(["spec.seeds: there is no seed to start from", ...warnings].join("\n"), "NoSeeds");
  }
  return { plan: { name: job.metadata.name, description: spec.description, seeds, settings }, warnings };
}
