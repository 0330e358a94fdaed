import { gzipParts } from "../archive/gzip.ts";
import { isoSeconds } from "../archive/times.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { counterFor } from "../uri/status-codes.ts";

const LINES_BETWEEN_TIMES = 10_000;

function timeLine(): string {
  return `T ${isoSeconds(Date.now())}\n`;
}

/** Heritrix's journal of the frontier. Each commit's lines are a gzip member, so the file is whole at every commit. */
export class RecoveryJournal {
  private text = "";
  private lines = 0;

  queued({ url, hops, via = "" }: CrawlUri): void {
    this.add(`F+ ${url} ${hops} ${via}\n`);
  }

  ended({ url, hops, via = "" }: CrawlUri, status: number): void {
    const counter = counterFor(status);
    this.add(
      counter === "disregarded" ? `Fd ${url}\n` : `${counter === "failed" ? "Ff" : "Fs"} ${url} ${hops} ${via}\n`,
    );
  }

  /** The lines since the last call, if there are any. */
  take(beginsFile: boolean): Buffer | undefined {
    const { text } = this;
    this.text = "";
    return text ? gzipParts([Buffer.from(beginsFile ? timeLine() + text : text)], 1) : undefined;
  }

  private add(line: string): void {
    if (++this.lines % LINES_BETWEEN_TIMES === 0) this.text += timeLine();
    this.text += line;
  }
}
