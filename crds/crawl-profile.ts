import { z } from "zod";
import { mergeSettings } from "./layers.ts";
import { description, type Resource } from "./resource.ts";
import { settingsSchema, type WrittenSettings } from "./settings.ts";
import { formatPath, InputError, parseInput } from "./values/input-error.ts";
import { objectName } from "./values/object-name.ts";

export const profileSpecSchema = z.strictObject({
  description: description.describe("What the profile is for."),
  basedOn: objectName.optional().describe("A profile in the same namespace whose settings these are laid over."),
  settings: settingsSchema.optional().describe("Settings for the jobs that use this profile. May be incomplete."),
});

export interface CrawlProfile extends Resource {
  spec?: z.input<typeof profileSpecSchema>;
}

/** The settings of a profile, laid over those of the profiles that it is based on. */
export function resolveProfile(
  name: string | undefined,
  find: (name: string) => CrawlProfile | undefined,
  chain: string[] = [],
): WrittenSettings {
  if (name === undefined) return {};
  const place = chain.length ? `CrawlProfile ${chain.at(-1)}: spec.basedOn` : "spec.profile";
  if (chain.includes(name)) {
    throw new InputError(`${place}: profiles form a cycle: ${[...chain, name].join(" -> ")}`, "ProfileCycle");
  }
  const profile = find(name);
  if (!profile) throw new InputError(`${place}: there is no CrawlProfile named ${name}`, "ProfileNotFound");
  const spec = profile.spec ?? {};
  parseInput(profileSpecSchema, spec, (path) => `CrawlProfile ${name}: ${formatPath(["spec", ...path])}`);
  return mergeSettings(resolveProfile(spec.basedOn, find, [...chain, name]), spec.settings);
}
