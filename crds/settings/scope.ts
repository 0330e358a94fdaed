import { z } from "zod";
import { regex } from "../values/patterns.ts";
import { listSources } from "../values/sources.ts";
import { scopeRule } from "./conditions.ts";

export const MAX_SCOPE_RULES = 1000;

export const scope = z.strictObject({
  preset: z
    .enum(["Prefix", "Broad", "Domain", "Host", "Path", "None"])
    .prefault("Prefix")
    .describe(
      "What the seeds bring into scope. Prefix: the SURT prefixes that they imply. Broad: everything. " +
        "Domain: their domains and subdomains. Host: their hosts. Path: their folders. " +
        "None: only the seeds and what rules accept.",
    ),
  seedsAsPrefixes: z
    .boolean()
    .prefault(true)
    .describe("If false, only + lines and prefixesFrom make up the preset's scope."),
  prefixesFrom: listSources.prefault([]).describe("Lists of what else is in scope: host names, URLs or SURT prefixes."),
  prefixesIgnoreCase: z
    .boolean()
    .prefault(false)
    .describe("Every prefix, in rules too, holds for its path in any letter case, as in Heritrix."),
  redirectsAreSeeds: z
    .boolean()
    .prefault(true)
    .describe("Where a seed redirects to is a seed too, for up to five hops."),
  wholeSiteMoves: z
    .boolean()
    .prefault(true)
    .describe("A seed that stands for a whole site still does after a redirect to a page of its new host."),
  wwwTwins: z.boolean().prefault(true).describe("What is in scope on a host is so with or without its www. too."),
  sourceTags: z.boolean().prefault(false).describe("Notes in crawl.log which seed each URI comes from."),
  recheck: z.boolean().prefault(true).describe("After an edit, queued URIs are scoped again before their fetch."),
  logRejected: z
    .boolean()
    .prefault(false)
    .describe("Writes every rejected link to scope.log, and not only seeds, embeds and redirects."),
  maxHops: z
    .int()
    .min(0)
    .optional()
    .describe("The most hops from a seed. Embeds may go further. Unset is 20, without the steps of a paged listing."),
  transclusion: z
    .boolean()
    .prefault(true)
    .describe("Embeds and redirects are followed out of scope. If false, only where rules accept them."),
  maxTransHops: z
    .int()
    .min(0)
    .max(20)
    .optional()
    .describe(
      "The most embeds in a row that are followed out of scope, without redirects. Unset is all that a page needs.",
    ),
  maxSpeculativeHops: z
    .int()
    .min(0)
    .max(20)
    .prefault(1)
    .describe("How many of those embeds may be guesses, as from scripts."),
  maxPathRepeats: z.int().min(1).prefault(2).describe("How often a run of folders may come in a row, as in /a/b/a/b/."),
  maxRedirects: z.int().min(0).max(40).prefault(20).describe("The most redirects in a row. No rule lifts this limit."),
  maxPathDepth: z.int().min(1).prefault(20).describe("The most slashes in a path."),
  rules: z
    .array(scopeRule)
    .max(MAX_SCOPE_RULES)
    .prefault([])
    .describe("Applied after the preset and its limits. The last rule whose conditions hold decides."),
  moreRules: z
    .array(scopeRule)
    .max(MAX_SCOPE_RULES)
    .prefault([])
    .describe(
      "Applied after all rules, those of overrides too. They are added to the profile's, where rules replace them.",
    ),
});

const BUILT_IN = ["Lowercase", "StripWww", "StripSessionIds", "StripColdFusionIds", "TidyQuery"] as const;

const canonicalRule = z
  .strictObject({
    apply: z.enum(BUILT_IN).optional().describe("A built-in rule."),
    match: regex.optional().describe("A regular expression for the whole URI."),
    replace: z.string().max(4096).optional().describe("What a URI that matches becomes. $1 is the first group."),
  })
  .refine(
    ({ apply, match, replace }) =>
      (match === undefined) === (replace === undefined) && !apply !== (match === undefined),
    "must have either apply, or match and replace",
  );

export type CanonicalRule = z.output<typeof canonicalRule>;

export const canonicalization = z.strictObject({
  rules: z
    .array(canonicalRule)
    .max(100)
    .prefault(BUILT_IN.slice(1).map((apply) => ({ apply })))
    .describe("Applied in order, to tell whether a URI has been seen. They never change what is fetched."),
});
