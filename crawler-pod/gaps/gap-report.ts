import { printable } from "../../crds/values/input-error.ts";
import type { Cause } from "./gap.ts";
import type { Gap, GapGroup, GapSummary } from "./gap-summary.ts";

export const GAPS_FILE = "gaps-report.txt";

export function counted(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function gapsHeadline({ uris, pages, pagesAtLeast }: GapSummary): string {
  if (uris === 0) return "No gaps";
  return `${counted(uris, "gap")}, affecting ${pagesAtLeast ? "at least " : ""}${counted(pages, "page")}`;
}

function groupLines({ host, reason, uris, pages, example, mend }: GapGroup): string[] {
  const from = example.via ? `, ${example.role === "embed" ? "needed by" : "from"} ${example.via}` : "";
  return [
    `  ${host}: ${reason}. ${counted(uris, "URI")}, ${counted(pages, "page")} affected`,
    `    Example: ${example.role === "seed" ? "the seed " : ""}${example.url}${from}`,
    `    Mend with: ${mend}`,
  ].map((line) => printable(line, 5000));
}

/** By cause, and within a cause by host. What affects the most pages comes first. */
export function* gapLines(summary: GapSummary, notes: string[], groupsOfCause = Infinity): Generator<string> {
  yield `${gapsHeadline(summary)}.`;
  const byCause = new Map<Cause, GapGroup[]>();
  for (const group of summary.groups) {
    if (!byCause.has(group.cause)) byCause.set(group.cause, []);
    byCause.get(group.cause)?.push(group);
  }
  for (const [cause, groups] of byCause) {
    const uris = groups.reduce((sum, group) => sum + group.uris, 0);
    yield* ["", `${cause}: ${counted(uris, "URI")}`];
    for (const group of groups.slice(0, groupsOfCause)) yield* groupLines(group);
    if (groups.length > groupsOfCause)
      yield `  And ${counted(groups.length - groupsOfCause, "more group")}: --all shows them`;
  }
  if (notes.length > 0) yield* ["", ...notes];
}

export function gapListLine({ url, cause, role, status, via = "-", reason }: Gap): string {
  return [url, cause, role, status, via, reason].join(" ");
}
