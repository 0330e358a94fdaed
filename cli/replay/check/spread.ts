import { hash } from "node:crypto";
import { hostOf } from "../../../crawler-pod/uri/url-parts.ts";

export interface Page {
  url: string;
  hops: string;
}

/** One of each group in turn, so that any start of the list has about as many of each. */
function inTurns<T>(items: T[], groupOf: (item: T) => string): T[] {
  const counts = new Map<string, number>();
  const turns = items.map((item) => {
    const group = groupOf(item);
    const turn = counts.get(group) ?? 0;
    counts.set(group, turn + 1);
    return { item, turn };
  });
  return turns.sort((a, b) => a.turn - b.turn).map(({ item }) => item);
}

/**
 * Some pages of each host, and of each kind on a host, the seeds first. The same pages give the same choice in any
 * order, so a check after a patch opens those that the patch was for.
 */
export function spread<T extends Page>(pages: T[], size: number, kindOf: (page: T) => string): T[] {
  const shuffled = pages
    .map((page) => ({ page, rank: `${Number(!/^R*$/.test(page.hops))}${hash("sha1", page.url)}` }))
    .sort((a, b) => (a.rank < b.rank ? -1 : 1))
    .map(({ page }) => page);
  const byKind = inTurns(shuffled, (page) => `${hostOf(page.url)} ${kindOf(page)}`);
  return inTurns(byKind, ({ url }) => hostOf(url)).slice(0, size);
}
