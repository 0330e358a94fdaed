// Makes gaps of what a replay has lacked. Once the crawl has tried a URL, its logs alone say where that stands.
import { type EndedUri, LACKED_IN_REPLAY, NOT_ASKED } from "../../crawler-pod/gaps/gap.ts";
import { parseCrawlLine, type ReadLog, urlOfLine } from "../../crawler-pod/gaps/logged-gaps.ts";
import { embedsLines } from "../../crawler-pod/logs/embeds-log.ts";
import { entryFilter } from "../../crawler-pod/logs/log-search.ts";
import { POST_NOTE } from "../../crawler-pod/logs/logs.ts";
import { addHop } from "../../crawler-pod/uri/crawl-uri.ts";
import { Status } from "../../crawler-pod/uri/status-codes.ts";
import type { PatchEmbed } from "../../crds/patch.ts";
import type { LackingPage } from "./replay-lacks.ts";

export interface OpenLack extends PatchEmbed {
  post?: true;
}

/** A guess or a link that was passed over, which it would not have been as an embed. */
function isPassedOver({ status, hops }: EndedUri): boolean {
  return (status === NOT_ASKED || status === Status.GuessesFail) && /[XL]$/.test(hops);
}

/** Those that the crawl has never tried, each with the first page that has lacked it. `logged` are the logs' gaps. */
export async function openLacks(
  pages: LackingPage[],
  logged: Map<string, EndedUri>,
  read: ReadLog,
): Promise<OpenLack[]> {
  const gets = new Map<string, OpenLack>();
  const posts = new Map<string, OpenLack>();
  for (const { url: via, hops, lacks } of pages) {
    for (const lack of lacks) {
      const known = logged.get(lack.url);
      const open = lack.post ? posts : gets;
      if (!open.has(lack.url) && (!known || isPassedOver(known))) open.set(lack.url, { ...lack, via, hops });
    }
  }
  for await (const page of gets.size + posts.size > 0 ? read("crawl") : []) {
    for (const line of page) {
      const url = urlOfLine(line);
      if (logged.has(url) || !(gets.has(url) || posts.has(url))) continue;
      (parseCrawlLine(line).notes.includes(POST_NOTE) ? posts : gets).delete(url);
    }
  }
  // Gaps are told apart by their URLs, and a GET can be mended.
  return [...new Map([...posts, ...gets]).values()];
}

export function endedUriOf({ url, via, hops, post }: OpenLack): EndedUri {
  return {
    url,
    via,
    hops: addHop(hops, "E"),
    status: NOT_ASKED,
    notes: post ? [LACKED_IN_REPLAY, POST_NOTE] : [LACKED_IN_REPLAY],
  };
}

/** The logs, as if the crawl had seen that the pages need these. */
export function withLacks(read: ReadLog, pages: LackingPage[]): ReadLog {
  return async function* (log, grep) {
    yield* read(log, grep);
    if (log !== "embeds" || pages.length === 0) return;
    const texts = pages.map(({ url, lacks }) => embedsLines({ kind: "page", url, needs: lacks.map((one) => one.url) }));
    yield entryFilter({ grep })(texts.flatMap((text) => text.split("\n").slice(0, -1)));
  };
}
