/** Something that is not as the crawl wrote it. Its texts may hold a terminal's control characters. */
export interface Damage {
  /** Within the job's folder, such as shard-0/arcs/NAME. */
  file: string;
  /** Where the record or the line begins. Unset if the file is missing, or only its SHA-256 tells. */
  offset?: number;
  message: string;
  /** Set if the file is of an earlier crawl, and holds the original of a revisit. */
  crawl?: string;
}

export interface Counts {
  shards: number;
  /** Those that were read. */
  files: number;
  filesInBucket: number;
  /** The files that were compared with a SHA-256 of the manifest. */
  checksums: number;
  bytes: number;
  records: number;
  indexLines: number;
  logLines: number;
  revisits: number;
}

/** The revisits whose originals are in none of the crawls at hand. That is no damage. */
export interface MissingOriginals {
  count: number;
  /** The crawls that are needed and were not found. Empty if the originals are known from dedupIndexes only. */
  crawls: string[];
  /** The first few. */
  examples: { file: string; offset: number; url: string }[];
}

/** What `trawl verify -o json` prints. */
export interface Verification {
  job: string;
  counts: Counts;
  /** The first few findings of each file, for a bounded number of files. */
  damage: Damage[];
  /** Of all findings. The job is sound if this is 0. */
  damageTotal: number;
  /** The earlier crawls in which originals were found, with the number of revisits that need each. */
  earlierCrawls: { name: string; revisits: number }[];
  missingOriginals: MissingOriginals;
  /** What was not checked, and why. */
  notes: string[];
}

export interface Progress {
  bytes: number;
  totalBytes: number;
  records: number;
}
