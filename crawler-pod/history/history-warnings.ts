import { layersOf } from "../../crds/parse-layers.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import type { Store } from "../storage/store.ts";

/** Holds an `EarlierJob`. */
const EARLIER_JOB = "~earlierJob";

/** What a shard has found in the job that spec.dedupAgainst names. */
export interface EarlierJob {
  job: string;
  /** It has written an ARC or a WARC. */
  archived: boolean;
  /** Its ARCs that could not be read. */
  unreadable: { count: number; example?: string };
}

export function noteEarlierJob(store: Store, found: EarlierJob): void {
  store.put(EARLIER_JOB, found);
}

/** Why nothing can become a revisit record under these settings, if that is so. */
function whyUnused(written: WrittenSettings): string | undefined {
  const layers = layersOf(written).map(({ settings }) => settings);
  if (!layers.some(({ output }) => output?.formats?.includes("WARC")))
    return "output.formats lacks WARC, the only format with revisit records";
  return layers.some(({ dedup }) => dedup?.digest === true || dedup?.conditional) ? undefined : "dedup.digest is off";
}

/** Where spec.dedupAgainst saves less than its user will expect. */
export function historyWarnings(store: Store, settings: WrittenSettings): string[] {
  const found = store.get<EarlierJob>(EARLIER_JOB);
  if (!found) return [];
  const { job, archived, unreadable } = found;
  const unused = whyUnused(settings);
  return [
    !archived && `${job} has written no ARC or WARC, so what it has downloaded is stored again`,
    unreadable.count > 0 &&
      `${unreadable.count} of the ARC files of ${job} cannot be read, such as ${unreadable.example}, so what they hold ` +
        "is stored again. They must be whole and on its volumes when this job begins",
    unused !== undefined && `has no effect, since ${unused}`,
  ].flatMap((text) => (text ? `spec.dedupAgainst: ${text}` : []));
}
