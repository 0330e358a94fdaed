import { FIRST_DEFAULTS } from "../../../crds/defaults.ts";
import type { WrittenSettings } from "../../../crds/settings.ts";

/** Heritrix has no limit on a download's length. */
export const ANY_LENGTH = "1Pi";

/** Heritrix 3's default job, as far as settings can say it. Imports begin from these. */
export const HERITRIX_DEFAULTS = {
  identity: { agent: "heritrix" },
  scope: {
    preset: "Prefix",
    prefixesIgnoreCase: true,
    ...FIRST_DEFAULTS.scope,
    maxSpeculativeHops: 1,
    maxPathRepeats: 2,
    maxPathDepth: 20,
    recheck: false,
  },
  traps: FIRST_DEFAULTS.traps,
  canonicalization: {
    rules: [
      { apply: "Lowercase" },
      { apply: "StripWww" },
      { apply: "StripSessionIds" },
      { apply: "StripColdFusionIds" },
      { apply: "TidyQuery" },
    ],
  },
  politeness: { delayFactor: 5, minDelay: "3s", maxDelay: "30s", maxCrawlDelay: "5m" },
  retry: { max: 30, delay: "15m" },
  fetch: { concurrency: 25, timeout: "20m", idleTimeout: "20s", maxLength: ANY_LENGTH },
  extract: { ...FIRST_DEFAULTS.extract, pdf: false, xml: false, feeds: false, maxLinks: 6000 },
  output: { formats: ["WARC"], warc: { version: "1.0" }, prefix: "WEB", maxFileSize: "1G", compressionLevel: 6 },
} satisfies WrittenSettings;
