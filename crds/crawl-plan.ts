import { createHash, X509Certificate } from "node:crypto";
import { checkSettings } from "./check-settings.ts";
import { type CrawlJob, jobSpecSchema, type PartitionBy, type WrittenJobSpec } from "./crawl-job.ts";
import { mergeSettings, usesBrowser } from "./layers.ts";
import { layersOf } from "./parse-layers.ts";
import type { ListAccount } from "./list-account.ts";
import { ListReader } from "./list-reader.ts";
import { type FoldedSettings, foldMoreRules, replacedRulesWarnings } from "./more-rules.ts";
import { type Patch, withCheckedUrls } from "./patch.ts";
import { placeWarnings } from "./place-warnings.ts";
import type { WrittenSettings } from "./settings.ts";
import { decodeText } from "./text.ts";
import { formatPath, InputError, parseInput } from "./values/input-error.ts";
import { parsePlace, parseSeedLine, type SeedLine } from "./values/seeds.ts";
import { type Source, sourcesIn, type SourceUse } from "./values/sources.ts";
import { sourceName } from "./values/source-name.ts";

const IN_A_CHAIN: WrittenSettings = { output: { formats: ["WARC"] }, dedup: { digest: true } };
const WITH_A_BROWSER: WrittenSettings = { output: { formats: ["WARC"] } };

/** All that a shard needs to know about its job: the spec with its profile and its sources resolved. No secrets. */
export interface CrawlPlan extends FoldedSettings {
  name: string;
  description?: string;
  partitionBy: PartitionBy;
  seeds: SeedLine[];
  /** What the settings' sources hold, by `sourceName`: places, certificates, or a plugin's code as one item. */
  contents: Record<string, string[]>;
  /** The sources that each shard reads for itself. A ConfigMap's bytes are in `contents`, as base64. */
  unread?: SourceUse[];
  /** Non-public networks in which resolvers, lists and object stores may be, besides fetch.allowNetworks. */
  serviceNetworks?: string[];
  /** The chart's crawler.denyNetworks. They are refused whatever allows them. */
  deniedNetworks?: string[];
  patch?: Patch;
}

export interface PlannedJob {
  plan: CrawlPlan;
  /** Lines that were skipped. */
  warnings: string[];
  /** Those that have been read, which are not those in `plan.unread`. */
  lists: ListAccount[];
}

/** Gives the bytes of a source, or nothing if only a shard can reach it. Throws an InputError with the cause. */
export type SourceReader = (source: Source) => Promise<Uint8Array | undefined>;

export function revisionOf(plan: CrawlPlan): string {
  return createHash("sha256").update(JSON.stringify(plan)).digest("hex").slice(0, 12);
}

function certificatesIn(text: string, name: string): string[] {
  try {
    const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g) ?? [""];
    return blocks.map((block) => new X509Certificate(block.replace(/\r\n?/g, "\n")).toString());
  } catch {
    throw new InputError(`${name} does not hold certificates in PEM form`);
  }
}

/** Journals and indexes have no bound, so shards read them line by line. */
export function isStreamed({ content }: SourceUse): boolean {
  return content === "journal" || content === "index";
}

export function addContent(plan: CrawlPlan, use: SourceUse, bytes: Uint8Array, lists: ListReader): void {
  const name = sourceName(use.source);
  const { content } = use;
  if (content === "seeds") plan.seeds = plan.seeds.concat(lists.readFile(bytes, parseSeedLine, name));
  else if (content === "places")
    plan.contents[name] ??= lists.readFile(bytes, parsePlace, name).map(({ target }) => target);
  else if (isStreamed(use)) plan.contents[name] = [Buffer.from(bytes).toString("base64")];
  else
    plan.contents[name] = content === "pem" ? certificatesIn(decodeText(bytes, name), name) : [decodeText(bytes, name)];
}

/** Puts a source's field in front of a mistake. */
export function atSource(use: SourceUse, error: unknown): unknown {
  return error instanceof InputError
    ? new InputError(`${formatPath(use.path)}: ${error.message}`, error.reason)
    : error;
}

export function requireSeed(plan: CrawlPlan, lists: ListReader): void {
  if (plan.seeds.some((line) => line.kind === "seed")) return;
  throw new InputError(["spec.seeds: there is no seed to start from", ...lists.warnings].join("\n"), "NoSeeds");
}

async function addSource(plan: CrawlPlan, use: SourceUse, lists: ListReader, read: SourceReader): Promise<void> {
  const { source, content } = use;
  // The shard imports such a module from where it is.
  if (content === "code" && source.file) return;
  const bytes = source.url || (source.file && isStreamed(use)) ? undefined : await read(source);
  if (bytes) addContent(plan, use, bytes, lists);
  if (!bytes || isStreamed(use)) plan.unread = [...(plan.unread ?? []), use];
}

/** The settings of a valid spec, laid over its profile's. Throws an InputError if they do not fit together. */
export function planSettings(
  { settings: own, dedupAgainst, dedupIndexes = [], partitionBy = "Host" }: WrittenJobSpec,
  profile: WrittenSettings,
): { settings: WrittenSettings; warnings: string[] } {
  const inChain = dedupAgainst !== undefined || dedupIndexes.length > 0;
  const written = mergeSettings(inChain ? mergeSettings(IN_A_CHAIN, profile) : profile, own);
  const settings = usesBrowser(layersOf(written)) ? mergeSettings(WITH_A_BROWSER, written) : written;
  checkSettings(settings, partitionBy);
  return { settings, warnings: [...replacedRulesWarnings(profile, own), ...placeWarnings(settings)] };
}

/** Lays a job over its profile's settings and reads its sources. Throws an InputError if it cannot start. */
export async function planJob(job: CrawlJob, profile: WrittenSettings, read: SourceReader): Promise<PlannedJob> {
  const spec = parseInput(jobSpecSchema, job.spec, (path) => formatPath(["spec", ...path]));
  const { description, partitionBy, seedsFrom, recoverFrom, dedupIndexes } = spec;
  const { settings, warnings } = planSettings(job.spec, profile);

  const lists = new ListReader();
  const seeds = lists.readField(spec.seeds, parseSeedLine, "spec.seeds");
  const plan: CrawlPlan = { name: job.metadata.name, description, partitionBy, seeds, settings, contents: {} };
  if (spec.patch) plan.patch = withCheckedUrls(spec.patch);
  for (const use of sourcesIn({ seedsFrom, recoverFrom, dedupIndexes, settings }, ["spec"])) {
    await addSource(plan, use, lists, read).catch((error: unknown) => Promise.reject(atSource(use, error) as Error));
  }
  if (!plan.unread?.some(({ content }) => content === "seeds")) requireSeed(plan, lists);
  return { plan: foldMoreRules(plan), warnings: [...lists.warnings, ...warnings], lists: lists.accounts };
}
