import type { ReadLog } from "../../crawler-pod/gaps/logged-gaps.ts";
import { goodReplies } from "../../crawler-pod/gaps/redirect-loops.ts";

/** Those of some URLs that have been archived whole, or whose last reply was a redirect that is in no loop. */
export async function archivedWell(urls: string[], read: ReadLog, loops: Map<string, unknown>): Promise<Set<string>> {
  const { whole, redirects } = await goodReplies(urls, read);
  return new Set([...whole, ...[...redirects.keys()].filter((url) => !loops.has(url))]);
}
