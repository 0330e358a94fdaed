import type { CrawlJob } from "../../crds/crawl-job.ts";
import type { PlannedJob } from "../../crds/crawl-plan.ts";
import type { CrawlProfile } from "../../crds/crawl-profile.ts";
import type { CrawlSchedule } from "../../crds/crawl-schedule.ts";
import { accountLines } from "../../crds/list-account.ts";
import { RULES_REPLACED } from "../../crds/more-rules.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import { sourceName } from "../../crds/values/source-name.ts";
import type { Manifest } from "../manifests/manifest.ts";
import { readManifests } from "../manifests/read-manifests.ts";
import { ResourceSet, inFile } from "../manifests/resource-set.ts";
import { annotationWarnings } from "./apply-annotation.ts";
import { yamlFiles } from "./yaml-files.ts";

export interface ValidateOptions {
  strict?: boolean;
}

function firstJobOf({ file, resource: { spec, ...rest } }: Manifest<CrawlSchedule>): Manifest<CrawlJob> {
  return {
    file,
    resource: {
      ...rest,
      status: undefined,
      spec: { ...spec.jobTemplate.spec, dedupAgainst: spec.deduplicate === false ? undefined : "" },
    },
  };
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function listLines({ file, resource }: Manifest<CrawlJob>, { plan, lists, warnings }: PlannedJob): string[] {
  const unread = (plan.unread ?? []).filter(({ content }) => content === "seeds" || content === "places");
  const lines = [
    ...lists.flatMap((list) => accountLines(list, warnings)),
    ...unread.map(({ source }) => `${sourceName(source)}: not read here. The job's status will count its rows`),
  ];
  return [`${file}: ${resource.kind} ${resource.metadata.name}`, ...lines.map((line) => `  ${line}`)];
}

/** `trawl validate`. It runs no plugin and needs no Secret, so it is safe on a change that no one has reviewed. */
export async function validate(paths: string[], { strict }: ValidateOptions): Promise<void> {
  const mistakes: string[] = [];
  const note = (error: unknown, file = ""): void => {
    if (!(error instanceof InputError)) throw error;
    mistakes.push((inFile(file, error) as InputError).message);
  };
  const manifests: Manifest[] = [];
  for (const file of yamlFiles(paths))
    await readManifests(file, !paths.includes(file)).then((found) => manifests.push(...found), note);
  // A file that cannot be read may hold what the others refer to.
  if (mistakes.length > 0) throw new InputError(mistakes.join("\n"));

  const resources = new ResourceSet(manifests);
  const jobs = [...resources.jobs, ...resources.all<CrawlSchedule>("CrawlSchedule").map(firstJobOf)];
  const profiles = resources.all<CrawlProfile>("CrawlProfile");
  if (jobs.length + profiles.length === 0) throw new InputError("the files hold no CrawlJob and no CrawlProfile");
  // Not a mistake even with --strict: the same file is fine for server-side apply, kubectl create and a local run.
  for (const line of manifests.flatMap(annotationWarnings)) console.error(`warning: ${printable(line, 2000)}`);
  for (const profile of profiles) {
    try {
      new ResourceSet([...manifests, profile]).profile(profile.resource.metadata.name, profile);
    } catch (error) {
      note(error, profile.file);
    }
  }
  const lists: string[] = [];
  for (const job of jobs) {
    const planned = await Promise.resolve(job)
      .then((one) => resources.plan(resources.inherit(one)))
      .catch(note);
    if (!planned) continue;
    lists.push(...listLines(job, planned));
    for (const warning of planned.warnings) {
      const line = `${job.file}: ${warning}`;
      // Replacing a profile's rules may be meant.
      if (strict && !warning.startsWith(RULES_REPLACED)) mistakes.push(line);
      else console.error(`warning: ${printable(line, 2000)}`);
    }
  }
  if (mistakes.length === 0)
    console.log(`Valid: ${count(jobs.length, "job")} and ${count(profiles.length, "profile")}`);
  for (const line of lists) console.log(printable(line, 2000));
  if (mistakes.length > 0) throw new InputError(mistakes.join("\n"));
}
