import { diagnose, roleOf } from "../../../crawler-pod/gaps/gap.ts";
import { pageKindOf } from "../../../crawler-pod/extract/page-kind.ts";
import { parseCrawlLine, type ReadLog } from "../../../crawler-pod/gaps/logged-gaps.ts";
import { POST_NOTE } from "../../../crawler-pod/logs/logs.ts";
import { hostOf, pathOf } from "../../../crawler-pod/uri/url-parts.ts";
import type { JobArchive } from "../../archive/job-archive.ts";
import { startOf } from "../../gaps/archived-embeds.ts";
import { type Page, spread } from "./spread.ts";

/** The line of a 304 may not tell its media type. */
const MAY_BE_PAGE = "^\\S+ +(?:304 |200 +\\S+ \\S+ \\S+ \\S+ (?:text/html|application/xhtml))";
const HTML = /^(text\/html|application\/xhtml\+xml)$/;
/** For each page of the sample, so many are read to tell their kinds. */
const READ_FOR_ONE = 10;
const MAX_HELD = 50_000;
const AT_ONCE = 8;

/** Before a page has been read, its first folder and its depth stand for its kind. */
function placeOf({ url }: Page): string {
  const names = pathOf(url).split("/");
  return `${names.length > 2 ? names[1] : ""} ${names.length} ${url.includes("?")}`;
}

/** Frames are opened with their pages. A guess counts only on a host that has pages: another's needs no embeds. */
async function loggedPages(read: ReadLog, size: number): Promise<Page[]> {
  const hosts = new Set<string>();
  let pages = new Map<string, Page>();
  const chosen = (): Page[] => spread([...pages.values()], size, placeOf);
  for await (const lines of read("crawl", MAY_BE_PAGE)) {
    for (const line of lines.map(parseCrawlLine)) {
      const { url, hops, notes } = line;
      const role = url.startsWith("http") && !notes.includes(POST_NOTE) && !diagnose(line) ? roleOf(line) : undefined;
      const isPage = role === "seed" || role === "page";
      if (isPage && !hosts.has(hostOf(url))) hosts.add(structuredClone(hostOf(url)));
      if (pages.has(url) || !(isPage || (role === "guess" && hosts.has(hostOf(url))))) continue;
      // A copy, since a part of a line keeps its whole page of the log in memory.
      const page = structuredClone({ url, hops });
      pages.set(page.url, page);
    }
    if (pages.size > size + MAX_HELD) pages = new Map(chosen().map((page) => [page.url, page]));
  }
  return chosen();
}

/** Unset if it is no page by itself. One that cannot be read stays in, so that this is reported. */
async function kindOf(archive: JobArchive, { url, hops }: Page): Promise<string | undefined> {
  try {
    const { capture } = (await archive.find(url)) ?? {};
    if (!capture) return undefined;
    const { body, mediaType } = await archive.content(capture);
    if (!HTML.test(mediaType)) return void body.destroy();
    const { id, whole } = pageKindOf(await startOf(body), url);
    return whole || !/XR*$/.test(hops) ? id : undefined;
  } catch {
    return "unreadable";
  }
}

/** Archived pages, spread over hosts and over the kinds that scripts make. A `size` of Infinity gives all. */
export async function samplePages(
  archive: JobArchive,
  read: ReadLog,
  size: number,
  onRead: (count: number) => void,
): Promise<Page[]> {
  const pool = await loggedPages(read, size * READ_FOR_ONE);
  const known: (Page & { kind: string })[] = [];
  for (let at = 0; at < pool.length; at += AT_ONCE) {
    onRead(at);
    const some = pool.slice(at, at + AT_ONCE);
    for (const { page, kind } of await Promise.all(
      some.map(async (page) => ({ page, kind: await kindOf(archive, page) })),
    ))
      if (kind !== undefined) known.push({ ...page, kind });
  }
  return spread(known, size, ({ kind }) => kind).map(({ url, hops }) => ({ url, hops }));
}
