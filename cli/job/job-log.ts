import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { entryFilter, type LogQuery } from "../../crawler-pod/logs/log-search.ts";
import {
  parseProgressLine,
  type ProgressFigures,
  progressLine,
  sumProgress,
} from "../../crawler-pod/logs/progress-line.ts";
import { LOG_FILES } from "../../crawler-pod/storage/layout.ts";
import { hasEnded } from "../../crds/job-status.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { activeShards, allShards, type Job } from "./job.ts";
import { begunStatus } from "./job-status.ts";
import { mergeByTime } from "./merge-by-time.ts";

const FOLLOW_MS = 1000;

/** By their names without the ending. */
export const LOGS = Object.fromEntries(
  Object.values(LOG_FILES).map((path) => [basename(path).replace(/^frontier\.|\.(log|gz)$/g, ""), basename(path)]),
);
const PROGRESS = basename(LOG_FILES.progress);
const UNTIMED = [basename(LOG_FILES.recovery), basename(LOG_FILES.embeds)];

export interface LogSearch extends Omit<LogQuery, "from"> {
  /** The first entry is 1. */
  fromLine?: number;
  limit?: number;
  follow?: boolean;
}

type Entry = [shard: number, text: string];

/** One log of all a job's shards, as if one crawler had written it. */
export class JobLog {
  readonly file: string;
  private readonly job: Job;
  /** How far each shard has been read. */
  private readonly cursors = new Map<number, number>();
  private readonly latestProgress = new Map<number, ProgressFigures>();

  constructor(job: Job, name: string) {
    const file = Object.entries(LOGS).find((names) => names.includes(name))?.[1];
    if (!file) throw new InputError(`there is no log named ${name}; there are ${Object.keys(LOGS).join(", ")}`);
    this.job = job;
    this.file = file;
  }

  /** Gives pages of entries, in memory that does not grow with the log. */
  async *search(search: LogSearch, signal?: AbortSignal): AsyncGenerator<string[]> {
    if (search.since && UNTIMED.includes(this.file))
      throw new InputError(
        `${this.file === LOGS.recover ? "the recovery journal's" : "that log's"} lines have no times`,
      );
    const cancellation = new AbortController();
    let wanted = search.limit ?? Infinity;
    try {
      for await (const page of this.matching(
        search,
        AbortSignal.any([cancellation.signal, ...(signal ? [signal] : [])]),
      )) {
        yield page.slice(0, wanted);
        wanted -= page.length;
        if (wanted <= 0) return;
      }
    } finally {
      cancellation.abort();
    }
  }

  private async *matching(search: LogSearch, signal: AbortSignal): AsyncGenerator<string[]> {
    const { since, grep, tail, fromLine = 1 } = search;
    const filter = entryFilter({ since, grep });
    // Lines that are counted or added up must all come here. Otherwise the shards do the searching.
    const here = fromLine > 1 || this.file === PROGRESS;
    let skip = fromLine - 1;
    let last: string[] = [];
    const keep = (page: string[]): string[] => {
      const rest = page.slice(skip);
      skip = Math.max(0, skip - page.length);
      return here ? filter(rest) : rest;
    };
    let status = await begunStatus(this.job);
    for await (const page of this.readOn(allShards(status), here ? {} : { since, grep, tail }, signal)) {
      if (tail === undefined) yield keep(page);
      else if (tail > 0) last = last.concat(keep(page)).slice(-tail);
    }
    yield last;
    for (let over = !search.follow || hasEnded(status.phase); !over;) {
      await sleep(FOLLOW_MS, undefined, { signal });
      const before = activeShards(status);
      const state = await this.job.read();
      status = state.status;
      over = hasEnded(status.phase) || !state.hasController;
      const shards = [...new Set([...before, ...activeShards(status)])];
      try {
        for await (const page of this.readOn(shards, here ? {} : { since, grep }, signal)) yield keep(page);
      } catch (error) {
        // A shard that went down in the middle of an answer is asked again in the next round.
        if (over || error instanceof InputError || signal.aborted) throw error;
      }
    }
  }

  private async *readOn(shards: number[], query: LogQuery, signal: AbortSignal): AsyncGenerator<string[]> {
    const streams = shards.map((shard) => this.entriesOf(shard, query, signal));
    const texts = (page: Entry[]): string[] => page.map(([, text]) => text);
    if (UNTIMED.includes(this.file)) {
      for (const stream of streams) for await (const page of stream) yield texts(page);
      return;
    }
    const merged = mergeByTime(streams, ([, text]) => text);
    if (this.file === PROGRESS) yield* this.addedUp(merged);
    else for await (const page of merged) yield texts(page);
  }

  private async *entriesOf(shard: number, query: LogQuery, signal: AbortSignal): AsyncGenerator<Entry[]> {
    const pages = this.job.shards.pages<string>(
      shard,
      "log",
      { ...query, file: this.file, from: this.cursors.get(shard) },
      signal,
    );
    for (;;) {
      const next = await pages.next();
      if (next.done) return void this.cursors.set(shard, next.value);
      yield next.value.map((text) => [shard, text]);
    }
  }

  /** One line for each time, from the latest line of each shard. */
  private async *addedUp(pages: AsyncIterable<Entry[]>): AsyncGenerator<string[]> {
    let time: string | undefined;
    const line = (): string[] => (time ? [progressLine(sumProgress(time, [...this.latestProgress.values()]))] : []);
    for await (const page of pages) {
      yield page.flatMap(([shard, text]) => {
        const figures = parseProgressLine(text);
        const whole = figures.time === time ? [] : line();
        this.latestProgress.set(shard, figures);
        time = figures.time;
        return whole;
      });
    }
    yield line();
  }
}
