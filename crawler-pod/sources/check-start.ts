import { InputError } from "../../crds/values/input-error.ts";
import type { SourceUse } from "../../crds/values/sources.ts";
import { sourceName } from "../../crds/values/source-name.ts";
import { IndexReader } from "./index-lines.ts";
import { isJournalLine } from "./journal-lines.ts";
import { linesIn } from "./lines.ts";

const MAX_LINES = 1000;

async function startOf(file: string, fits: (line: string) => boolean): Promise<"fits" | "empty" | "other"> {
  let lines = 0;
  let unendedLine = "";
  for await (const page of linesIn(file, ({ rest }) => (unendedLine = rest))) {
    if (page.some(fits)) return "fits";
    lines += page.length;
    if (lines > MAX_LINES) break;
  }
  if (fits(unendedLine)) return "fits";
  return lines === 0 && !unendedLine ? "empty" : "other";
}

/**
 * The wrong file would otherwise add nothing, and the crawl would fetch or store everything again. One good part is
 * enough, since the import names those that are damaged.
 */
export async function checkStart({ source, content }: SourceUse, files: string[], mayBeEmpty: boolean): Promise<void> {
  const index = new IndexReader();
  const fits = (line: string): boolean => (content === "journal" ? isJournalLine(line) : index.isEntry(line));
  const starts = [];
  for (const file of files) starts.push(await startOf(file, fits));
  if (starts.includes("fits") || (mayBeEmpty && !starts.includes("other"))) return;
  throw new InputError(
    `${sourceName(source)} does not begin like a ${content === "journal" ? "recovery journal" : "CDX or CDXJ index"}`,
  );
}
