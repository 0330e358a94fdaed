import type { ReadLog } from "../../crawler-pod/gaps/logged-gaps.ts";
import { goodReplies } from "../../crawler-pod/gaps/redirect-loops.ts";
import { renderGaps } from "../../crawler-pod/gaps/render-gaps.ts";

/**
 * Those of some URLs that have been archived whole, or whose last reply was a redirect that is in no loop. Not one whose
 * render has failed, or was left by a crawl that is `over`.
 */
export async function archivedWell(
  urls: string[],
  read: ReadLog,
  loops: Map<string, unknown>,
  over = false,
): Promise<Set<string>> {
  const { whole, redirects } = await goodReplies(urls, read);
  const well = new Set([...whole, ...[...redirects.keys()].filter((url) => !loops.has(url))]);
  for (const { url } of well.size > 0 ? await renderGaps(read, over) : []) well.delete(url);
  return well;
}
