// Imports recovery journals and indexes into a shard's state. It can be cut off and done again, with the same result.
import { formatPath } from "../../crds/values/input-error.ts";
import { historyWarnings } from "../history/history-warnings.ts";
import { IndexReader } from "../sources/index-lines.ts";
import { type Ending, linesIn } from "../sources/lines.ts";
import { sourceId, type Streamed } from "../sources/shard-sources.ts";
import { keys } from "../storage/keys.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Crawler } from "./crawler.ts";
import { importJournals, type ImportResult, type ReadLines } from "./import-journals.ts";
import type { ShardState } from "./shard-state.ts";

async function importIndex(
  { use, files }: Streamed,
  { services: { router, history } }: Crawler,
  read: ReadLines,
): Promise<ImportResult | undefined> {
  const reader = new IndexReader();
  const take = (lines: string[]): void => {
    for (const capture of lines.flatMap((line) => reader.captureOf(line) ?? []))
      if (router.owns(hostOf(capture.url))) history.noteIndexed(capture);
  };
  for (const file of files) {
    const ending = await read(file, take);
    if (!ending) return undefined;
    take([ending.rest]);
  }
  const leftOut = `${reader.otherDigests} captures have a digest other than SHA-1, and are left out`;
  return { notes: [], warnings: reader.otherDigests > 0 ? [`${formatPath(use.path)}: ${leftOut}`] : [] };
}

/** Says whether it came to the end before the shard began to close. */
export async function importSources(
  sources: Streamed[],
  crawler: Crawler,
  { folder: { committer, store }, alerts, logs }: Pick<ShardState, "folder" | "alerts" | "logs">,
  closing: AbortSignal,
): Promise<boolean> {
  const read: ReadLines = async (file, take) => {
    let ending: Ending | undefined;
    for await (const lines of linesIn(file, (found) => (ending = found))) {
      if (closing.aborted) return undefined;
      take(lines);
      if (committer.behind) await committer.commit();
    }
    return ending;
  };
  const markDone = (done: Streamed[], { notes, warnings }: ImportResult): void => {
    for (const note of notes) logs.note("imports", note);
    for (const message of warnings) alerts.raise({ key: message, message });
    for (const { use } of done) store.put(keys.imported + sourceId(use, crawler.config.setup.plan), 1);
  };

  for (const message of historyWarnings(store, crawler.config.setup.plan.settings))
    alerts.raise({ key: message, message });

  const journals = sources.filter(({ use }) => use.content === "journal");
  if (journals.length > 0) {
    const result = await importJournals(journals, crawler, store, read);
    if (!result) return false;
    markDone(journals, result);
  }
  for (const index of sources.filter(({ use }) => use.content === "index")) {
    const result = await importIndex(index, crawler, read);
    if (!result) return false;
    markDone([index], result);
  }
  return true;
}
