/**
 * Stands among the causes in `results.failures` for those whose URI has been fetched well since. `counters.failed`
 * still has them, as crawl.log does.
 */
export const FETCHED_LATER = "fetched well later";

const SEED_FETCHED = ": it has been fetched since";

/** How each line of a report's `seedFailures` about this seed begins. */
export function seedLineStart(url: string): string {
  return `seed ${url}: `;
}

/** A line of `seedFailures` that takes back those of the shard which had the seed before a resize. */
export function seedFetchedLine(url: string): string {
  return `seed ${url}${SEED_FETCHED}`;
}

export function isSeedFetchedLine(line: string): boolean {
  return line.endsWith(SEED_FETCHED);
}

/** The lines of all shards, without those about seeds that have been fetched since. */
export function failedSeedLines(reports: { seedFailures: string[] }[]): string[] {
  const lines = [...new Set(reports.flatMap(({ seedFailures }) => seedFailures))];
  const fetched = lines.filter(isSeedFetchedLine).map((line) => `${line.slice(0, -SEED_FETCHED.length)}: `);
  return lines.filter((line) => !fetched.some((start) => line.startsWith(start)));
}
