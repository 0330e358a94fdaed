import type { CrawlUri } from "../uri/crawl-uri.ts";

/** The events after which a page is owed nothing more. */
const GOOD = ["rendered", "busy", "skipped"];

export interface RenderLine extends Pick<CrawlUri, "url" | "hops" | "via"> {
  /** `queued`, `skipped`, or how a render has ended. */
  event: string;
  notes: string[];
}

export function isWellRendered(event: string): boolean {
  return GOOD.includes(event);
}

/** A line of render.log, without its time. Notes may come from a browser. */
export function renderLine({ event, url, hops, via, notes }: RenderLine): string {
  const safe = notes.map((note) => note.replace(/[^!-+\--~]/g, "_"));
  return `${event} ${url} ${hops || "-"} ${via ?? "-"} ${safe.join(",") || "-"}`;
}

export function parseRenderLine(line: string): RenderLine {
  const [, event = "", url = "", hops = "-", via = "-", notes = "-"] = line.split(" ");
  return {
    event,
    url,
    hops: hops === "-" ? "" : hops,
    via: via === "-" ? undefined : via,
    notes: notes === "-" ? [] : notes.split(","),
  };
}
