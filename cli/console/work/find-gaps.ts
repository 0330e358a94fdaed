import type { Gap, GapGroup } from "../../../crawler-pod/gaps/gap-summary.ts";
import { isPostGap } from "../../../crawler-pod/gaps/gap.ts";
import { hostOf } from "../../../crawler-pod/uri/url-parts.ts";
import type { Job } from "../../job/job.ts";
import { type GapsOptions, type JobGaps, jobGaps } from "../../job/job-gaps.ts";

const SHOWN_GROUPS = 100;
const EXAMPLES_OF_A_GROUP = 20;
const MAX_EXAMPLES = 100_000;

export type GroupKey = Pick<GapGroup, "host" | "reason" | "mend">;
export type GapExample = GapGroup["example"];

export interface CauseOfGaps {
  cause: GapGroup["cause"];
  uris: number;
  groupCount: number;
  /** Those that affect the most pages. */
  groups: (GapGroup & { examples: GapExample[] })[];
}

export interface FoundGaps extends Omit<JobGaps, "groups"> {
  causes: CauseOfGaps[];
}

function keyOf({ host, reason, mend }: GroupKey): string {
  return JSON.stringify([host, reason, mend]);
}

function keyOfGap(gap: Gap): string {
  return keyOf({ ...gap, host: hostOf(gap.url) });
}

export async function findGaps(job: Job, options: GapsOptions): Promise<FoundGaps> {
  const examples = new Map<string, GapExample[]>();
  let kept = 0;
  const onGap = (gap: Gap): void => {
    const known = examples.get(keyOfGap(gap)) ?? [];
    if (known.length >= EXAMPLES_OF_A_GROUP || kept++ >= MAX_EXAMPLES) return;
    // A copy, since a part of a line keeps its whole page of the log in memory.
    examples.set(keyOfGap(gap), [...known, structuredClone({ url: gap.url, via: gap.via, role: gap.role })]);
  };
  const { groups, ...summary } = await jobGaps(job, { ...options, onGap });
  const causes = Array.from(
    Map.groupBy(groups, ({ cause }) => cause),
    ([cause, all]) => ({
      cause,
      uris: all.reduce((sum, { uris }) => sum + uris, 0),
      groupCount: all.length,
      groups: all.slice(0, SHOWN_GROUPS).map((group) => ({ ...group, examples: examples.get(keyOf(group)) ?? [] })),
    }),
  );
  return { ...summary, causes };
}

/** As they are now. */
export async function urlsOfGroup(job: Job, group: GroupKey, options: GapsOptions): Promise<string[]> {
  if (isPostGap(group)) return [];
  const urls: string[] = [];
  const key = keyOf(group);
  await jobGaps(job, { ...options, onGap: (gap) => void (keyOfGap(gap) === key && urls.push(gap.url)) });
  return urls;
}
