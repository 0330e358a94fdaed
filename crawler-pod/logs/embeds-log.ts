// What each document needs in order to be shown. From this the gaps tell how many pages a missing file affects.
import { gzipParts } from "../archive/gzip.ts";
import { isoTime } from "../archive/times.ts";

/** Keeps a line under what a search of a log reads at once. */
const URLS_IN_A_LINE = 100;

/** Begins the line that tells from when a shard has logged embeds. It is 1970 if it always has. */
export const SINCE = "since";

export interface Embeds {
  /** `page` is shown by itself. `part` is a style sheet, a script, a frame or a redirect. */
  kind: "page" | "part";
  url: string;
  needs: string[];
}

export function embedsLines({ kind, url, needs }: Embeds): string {
  let text = "";
  for (let at = 0; at < needs.length; at += URLS_IN_A_LINE)
    text += `${kind} ${url} ${needs.slice(at, at + URLS_IN_A_LINE).join(" ")}\n`;
  return text;
}

/** Nothing for the lines with times. */
export function parseEmbeds(line: string): Embeds | undefined {
  const [kind, url = "", ...needs] = line.split(" ");
  return kind === "page" || kind === "part" ? { kind, url, needs } : undefined;
}

/** Each commit's lines are a gzip member, so the file is whole at every commit. */
export class EmbedsLog {
  private text = "";

  add(lines: string): void {
    this.text += lines;
  }

  /** The lines since the last call, if there are any. Rotated files are put in order by their first time. */
  take(beginsFile: boolean): Buffer | undefined {
    const { text } = this;
    this.text = "";
    return text ? gzipParts([Buffer.from(beginsFile ? `time ${isoTime(Date.now())}\n${text}` : text)], 1) : undefined;
  }
}
