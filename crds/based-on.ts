import type { CrawlJob, WrittenJobSpec } from "./crawl-job.ts";
import { mergeSettings } from "./layers.ts";
import { InputError } from "./values/input-error.ts";

/** What a job hands down: what it crawls and how, but not how it is run. */
export type InheritedSpec = Pick<WrittenJobSpec, "profile" | "seeds" | "seedsFrom" | "settings">;

/** Seeds of its own, in either field, replace all the inherited ones. */
export function layOver(base: InheritedSpec, { profile, seeds, seedsFrom, settings }: InheritedSpec): InheritedSpec {
  const list = (seeds ?? seedsFrom) ? { seeds, seedsFrom } : { seeds: base.seeds, seedsFrom: base.seedsFrom };
  return { profile: profile ?? base.profile, ...list, settings: mergeSettings(base.settings ?? {}, settings) };
}

/** What the job of this name hands down, with all that it has inherited itself. */
export function resolveBase(
  name: string | undefined,
  find: (name: string) => CrawlJob | undefined,
  chain: string[],
): InheritedSpec {
  if (name === undefined) return {};
  if (chain.includes(name)) throw new InputError(`spec.basedOn: jobs form a cycle: ${[...chain, name].join(" -> ")}`);
  const job = find(name);
  if (!job) throw new InputError(`spec.basedOn: there is no CrawlJob named ${name}`, "BaseNotFound");
  return layOver(resolveBase(job.spec.basedOn, find, [...chain, name]), job.spec);
}
