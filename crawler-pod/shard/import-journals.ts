// Imports recovery journals into a shard's frontier. It can be cut off and done again, with the same result.
import { printable } from "../../crds/values/input-error.ts";
import { isImported, isRemark, journalEntry, type JournalEntry, journalUri } from "../sources/journal-lines.ts";
import { type JournalPart, journalParts, missingParts } from "../sources/journal-parts.ts";
import type { Ending } from "../sources/lines.ts";
import type { Streamed } from "../sources/shard-sources.ts";
import { UnqueuedSuccesses } from "../sources/unqueued-successes.ts";
import { keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Crawler } from "./crawler.ts";

/** Goes through a file's lines, and commits as it goes. Gives nothing if the shard has begun to close. */
export type ReadLines = (file: string, take: (lines: string[]) => void) => Promise<Ending | undefined>;

export interface ImportResult {
  /** For imports.log. */
  notes: string[];
  warnings: string[];
}

/** What has been seen of a part. */
interface Reading {
  part: JournalPart;
  entries: number;
  unreadable: number;
  firstUnreadable?: string;
  ending?: Ending;
}

interface Counts {
  marked: number;
  queued: number;
}

function noteUnreadable(reading: Reading, line: string): void {
  reading.unreadable++;
  reading.firstUnreadable ??= printable(line, 80);
}

function faultsOf({ part, unreadable, firstUnreadable, ending }: Reading): string[] {
  const faults: string[] = [];
  if (ending?.fault === "damaged") faults.push("it is damaged, and is used only as far as it can be unpacked");
  else if (ending?.fault ?? ending?.rest) faults.push("it is cut short, and is used up to its last whole line");
  if (unreadable > 0) faults.push(`${unreadable} of its lines cannot be read, such as "${firstUnreadable}"`);
  return faults.map((fault) => `${part.field}: ${part.label}: ${fault}`);
}

/** The two passes over the lines. */
class JournalImport {
  readonly unqueued = new UnqueuedSuccesses();
  readonly counts: Counts;
  private readonly crawler: Crawler;
  private readonly store: Store;

  constructor(crawler: Crawler, store: Store) {
    this.crawler = crawler;
    this.store = store;
    // What an import that was cut off has committed is not new to the frontier, and would not be counted.
    this.counts = store.get<Counts>(keys.journalCounts) ?? { marked: 0, queued: 0 };
  }

  markFetched(lines: string[], reading: Reading): void {
    const { frontier } = this.crawler.services;
    for (const line of lines) {
      const entry = journalEntry(line);
      if (entry) reading.entries++;
      else if (!isRemark(line)) noteUnreadable(reading, line);
      if (!entry || !isImported(entry)) continue;
      if (entry.tag === "F+") this.followSeedMove(entry);
      if (entry.tag !== "Fs" && entry.tag !== "Fi") continue;
      // Heritrix 1 writes no hops for a success, so a prerequisite is known by its URL.
      if (entry.tag === "Fs" && !entry.target.endsWith("/robots.txt"))
        this.unqueued.fetched(entry.target, reading.part);
      const uri = this.ownUri(entry, reading);
      if (uri && frontier.markSeen(uri)) this.counts.marked++;
    }
    this.store.put(keys.journalCounts, { ...this.counts });
  }

  queueRest(lines: string[], reading: Reading): void {
    const { frontier } = this.crawler.services;
    const { rules } = this.crawler.config;
    const uris: CrawlUri[] = [];
    for (const line of lines) {
      const entry = journalEntry(line);
      if (entry?.tag !== "F+") continue;
      this.unqueued.queued(entry.target);
      const uri = isImported(entry) && this.ownUri(entry, reading);
      if (uri) uris.push({ ...uri, scoped: rules.revisedAt, ...((!uri.hops || this.isMove(uri)) && { seed: true }) });
    }
    for (const uri of rules.timeGuard.map(uris, (one) => (rules.inScope(one).accept ? [one] : [])).flat())
      if (frontier.admit(uri)) this.counts.queued++;
    this.store.put(keys.journalCounts, { ...this.counts });
  }

  private ownUri(entry: JournalEntry, reading: Reading): CrawlUri | undefined {
    const uri = journalUri(entry);
    if (!uri) noteUnreadable(reading, `${entry.tag} ${entry.target}`);
    return uri && this.crawler.services.router.owns(hostOf(uri.url)) ? uri : undefined;
  }

  private isMove({ hops }: { hops: string }): boolean {
    return this.crawler.settings.scope.redirectsAreSeeds && /^R{1,5}$/.test(hops);
  }

  /** The seeds will not be fetched again, so where they have led must come into scope from here. */
  private followSeedMove(entry: JournalEntry): void {
    const uri = this.isMove(entry) ? journalUri(entry) : undefined;
    if (uri?.via) this.crawler.receive({ kind: "seedMove", seedMove: `${uri.via} ${uri.url}` });
  }
}

/**
 * What any part has fetched is marked first, so that the second pass queues only the rest. Failures are tried again.
 * Gives nothing if it was cut off.
 */
export async function importJournals(
  sources: Streamed[],
  crawler: Crawler,
  store: Store,
  read: ReadLines,
): Promise<ImportResult | undefined> {
  const parts = await journalParts(sources);
  const missing = await missingParts(parts);
  const readings = parts.map((part): Reading => ({ part, entries: 0, unreadable: 0 }));
  const passes = new JournalImport(crawler, store);
  for (const reading of readings) {
    reading.ending = await read(reading.part.file, (lines) => passes.markFetched(lines, reading));
    if (!reading.ending) return undefined;
  }
  for (const reading of readings)
    if (!(await read(reading.part.file, (lines) => passes.queueRest(lines, reading)))) return undefined;
  store.remove(keys.journalCounts);

  const warnings = [...missing];
  const unqueued = passes.unqueued.parts;
  const late = parts.find((part) => unqueued.has(part));
  if (late)
    warnings.push(
      `${late.field}: ${late.label}: it has fetched URIs that no part read with it has queued, so an earlier part ` +
        "seems to be missing. Add that to spec.recoverFrom",
    );
  if (readings.every(({ entries }) => entries === 0)) warnings.push("spec.recoverFrom: the journals name no URI");
  const { marked, queued } = passes.counts;
  return {
    notes: [
      ...readings.map(({ part, entries }) => `${part.field}: read ${entries} entries of ${part.label}`),
      `spec.recoverFrom: marked ${marked} URIs as fetched, and queued ${queued}`,
    ],
    warnings: [...warnings, ...readings.flatMap(faultsOf)],
  };
}
