import { indexKey } from "../../crawler-pod/archive/cdxj.ts";
import type { IndexQuery } from "../../crawler-pod/archive/index-search.ts";
import { mergeSorted } from "../../crawler-pod/archive/merge-sorted.ts";
import { allShards } from "../job/job.ts";
import { begunStatus } from "../job/job-status.ts";
import type { ArchiveFiles } from "./archive-files.ts";
import { type Capture, captureOf, withoutTwins } from "./capture.ts";
import { ShardIndex } from "./shard-index.ts";

/** For how long a job is taken to have the same shards, and the same files without an index. */
const FRESH_MS = 10_000;

interface Found {
  position: string;
  capture: Capture;
}

/** The captures in all of a job's shards, as one sorted index. */
export class JobIndex {
  readonly files: ArchiveFiles;
  private readonly onNotice: (text: string) => void;
  private readonly shards: ShardIndex[] = [];
  private refreshed: { until: number; shards: Promise<ShardIndex[]> } | undefined;

  constructor(files: ArchiveFiles, onNotice: (text: string) => void) {
    this.files = files;
    this.onNotice = onNotice;
  }

  /** By key and then by time. A page ends where one of those changes, and may be empty. */
  async *search(query: IndexQuery): AsyncGenerator<Capture[]> {
    const sources = (await this.currentShards()).flatMap((index) =>
      index.search(query).map((lines) => this.parsed(lines, index.shard)),
    );
    let position = "";
    let same: Capture[] = [];
    for await (const found of mergeSorted(sources, (one) => one.position)) {
      const page: Capture[] = [];
      for (const one of found) {
        if (one.position !== position) {
          for (const capture of withoutTwins(same)) page.push(capture);
          position = one.position;
          same = [];
        }
        same.push(one.capture);
      }
      yield page;
    }
    yield withoutTwins(same);
  }

  /** The captures of a URL, and of those that share its key. */
  async capturesLike(url: string): Promise<Capture[]> {
    const pages: Capture[][] = [];
    for await (const page of this.search({ prefix: `${indexKey(url)} ` })) pages.push(page);
    return pages.flat();
  }

  async close(): Promise<void> {
    for (const index of this.shards) index.close();
    await this.files.close();
  }

  private async *parsed(pages: AsyncIterable<string[]>, shard: number): AsyncGenerator<Found[]> {
    for await (const lines of pages) {
      const found: Found[] = [];
      for (const line of lines) {
        const capture = captureOf(String(line), shard);
        if (capture) found.push({ position: line.slice(0, capture.key.length + 15), capture });
        else this.onNotice(`warning: an index of shard ${shard} has a damaged line. \`trawl verify\` finds it`);
      }
      yield found;
    }
  }

  private currentShards(): Promise<ShardIndex[]> {
    if (this.refreshed && Date.now() < this.refreshed.until) return this.refreshed.shards;
    const refreshed = { until: Infinity, shards: this.refresh() };
    refreshed.shards.then(
      () => (refreshed.until = Date.now() + FRESH_MS),
      () => (refreshed.until = 0),
    );
    this.refreshed = refreshed;
    return refreshed.shards;
  }

  private async refresh(): Promise<ShardIndex[]> {
    const { files, shards } = this;
    const status = await begunStatus(files.job);
    const current = allShards(status).map((shard) => (shards[shard] ??= new ShardIndex(files, shard, this.onNotice)));
    await Promise.all(current.map((index) => index.refresh(status)));
    return current;
  }
}
