// Some defaults have changed since the first release. A crawl must not change its scope because Trawl was upgraded.
import { mergeSettings } from "./layers.ts";
import type { WrittenSettings } from "./settings.ts";

/** The version of the defaults that a job begins with today. It keeps that version to its end. */
export const DEFAULTS_VERSION = 2;

/** What the first release did, where the defaults now differ. It is what Heritrix does too. */
export const FIRST_DEFAULTS = {
  scope: { maxHops: 20, maxTransHops: 2, wwwTwins: false, wholeSiteMoves: false },
  traps: { catchAll: false, growingQueries: false, similarPages: false },
  extract: { markdown: false, media: "None", errorPages: false, maxFailedGuesses: 0 },
} satisfies WrittenSettings;

/** The first release's Heritrix profile, and every job that it imported, wrote all of these. */
const HERITRIX_SCOPE = [
  "preset",
  "maxHops",
  "maxTransHops",
  "maxSpeculativeHops",
  "maxPathRepeats",
  "maxPathDepth",
  "recheck",
] as const;

function spellsOutHeritrixScope({ scope }: WrittenSettings): boolean {
  return HERITRIX_SCOPE.every((field) => scope?.[field] !== undefined);
}

/** A job's settings, over the older defaults if it is to have those. */
export function withDefaults(written: WrittenSettings, version = DEFAULTS_VERSION): WrittenSettings {
  return version < DEFAULTS_VERSION || spellsOutHeritrixScope(written)
    ? mergeSettings(FIRST_DEFAULTS, written)
    : written;
}
