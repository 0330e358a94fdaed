import { createHash, X509Certificate } from "node:crypto";
import { checkSettings } from "./check-settings.ts";
import { type CrawlJob, jobSpecSchema, type PartitionBy } from "./crawl-job.ts";
import { formatPath, InputError, parseInput } from "./input-error.ts";
import { mergeSettings } from "./layers.ts";
import { parsePlace, parseSeedLine, type SeedLine } from "./seeds.ts";
import type { WrittenSettings } from "./settings.ts";
import { type Source, sourceName, sourcesIn, type SourceUse } from "./sources.ts";
import { decodeText } from "./text.ts";

const MAX_WARNINGS = 10;
const IN_A_CHAIN: WrittenSettings = { output: { formats: ["WARC"] }, dedup: { digest: true } };

/** All that a shard needs to know about its job: the spec with its profile and its sources resolved. No secrets. */
export interface CrawlPlan {
  name: string;
  description?: string;
  partitionBy: PartitionBy;
  seeds: SeedLine[];
  settings: WrittenSettings;
  /** What the settings' sources hold, by `sourceName`: places, certificates, or a plugin's code as one item. */
  contents: Record<string, string[]>;
}

export interface PlannedJob {
  plan: CrawlPlan;
  /** Lines that were skipped. */
  warnings: string[];
}

/** Gives the bytes of a source, or throws an InputError with the cause. */
export type SourceReader = (source: Source) => Promise<Uint8Array>;

export function revisionOf(plan: CrawlPlan): string {
  return createHash("sha256").update(JSON.stringify(plan)).digest("hex").slice(0, 12);
}

/** Reads lists, and remembers the first lines that it had to skip. */
class ListReader {
  private readonly faults: string[] = [];
  private skipped = 0;

  get warnings(): string[] {
    const more = this.skipped - MAX_WARNINGS;
    return more > 0 ? [...this.faults, `${more} more lines were skipped`] : this.faults;
  }

  read(lines: string[], parse: typeof parseSeedLine, place: (index: number) => string): SeedLine[] {
    return lines.flatMap((line, index) => {
      const parsed = parse(line);
      if (parsed && "kind" in parsed) return [parsed];
      if (parsed && ++this.skipped <= MAX_WARNINGS) this.faults.push(`${place(index)}: ${parsed.fault}`);
      return [];
    });
  }

  readText(text: string, parse: typeof parseSeedLine, name: string): SeedLine[] {
    return this.read(text.split(/\r\n|\r|\n/), parse, (line) => `${name} line ${line + 1}`);
  }
}

function certificatesIn(text: string, name: string): string[] {
  try {
    const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g) ?? [""];
    return blocks.map((block) => new X509Certificate(block.replace(/\r\n?/g, "\n")).toString());
  } catch {
    throw new InputError(`${name} does not hold certificates in PEM form`);
  }
}

async function addSource(
  plan: CrawlPlan,
  { source, content }: SourceUse,
  lists: ListReader,
  read: SourceReader,
): Promise<void> {
  // The shard imports such a module from where it is.
  if (content === "code" && source.file) return;
  const name = sourceName(source);
  const text = decodeText(await read(source), name);
  if (content === "seeds") plan.seeds = plan.seeds.concat(lists.readText(text, parseSeedLine, name));
  else if (content === "places")
    plan.contents[name] ??= lists.readText(text, parsePlace, name).map(({ target }) => target);
  else plan.contents[name] = content === "pem" ? certificatesIn(text, name) : [text];
}

/** Lays a job over its profile's settings and reads its sources. Throws an InputError if it cannot start. */
export async function planJob(job: CrawlJob, profile: WrittenSettings, read: SourceReader): Promise<PlannedJob> {
  const spec = parseInput(jobSpecSchema, job.spec, (path) => formatPath(["spec", ...path]));
  const { description, partitionBy, seedsFrom } = spec;
  const settings = mergeSettings(
    spec.dedupAgainst === undefined ? profile : mergeSettings(IN_A_CHAIN, profile),
    job.spec.settings,
  );
  checkSettings(settings, partitionBy);

  const lists = new ListReader();
  const seeds = lists.read(spec.seeds, parseSeedLine, (index) => `spec.seeds[${index}]`);
  const plan: CrawlPlan = { name: job.metadata.name, description, partitionBy, seeds, settings, contents: {} };
  for (const use of sourcesIn({ seedsFrom, settings }, ["spec"])) {
    await addSource(plan, use, lists, read).catch((error: unknown) => {
      throw error instanceof InputError
        ? new InputError(`${formatPath(use.path)}: ${error.message}`, error.reason)
        : error;
    });
  }
  if (!plan.seeds.some((line) => line.kind === "seed")) {
    throw new InputError(["spec.seeds: there is no seed to start from", ...lists.warnings].join("\n"), "NoSeeds");
  }
  return { plan, warnings: lists.warnings };
}
