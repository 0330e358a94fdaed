import { HostPart } from "./host-part.ts";

/** Zeroes are left out. */
export type HostCounts = Partial<
  Record<"urls" | "bytes" | "robots" | "duplicates" | "duplicateBytes" | "notModified" | "notModifiedBytes", number>
>;

export interface CountFields {
  /** With the crawl that they are of: a job that is restored from another counts anew. */
  counts?: HostCounts & { crawl: string; last: number };
}

/** A host's row in the hosts report. */
export class HostCounters extends HostPart<CountFields> {
  add(crawl: string, name: keyof HostCounts, amount: number): void {
    const counts = this.fields.counts?.crawl === crawl ? this.fields.counts : { crawl, last: 0 };
    counts[name] = (counts[name] ?? 0) + amount;
    if (name === "urls" || name === "robots") counts.last = Date.now();
    this.fields.counts = counts;
    this.save();
  }
}
