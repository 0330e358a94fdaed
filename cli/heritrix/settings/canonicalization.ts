import type { CanonicalRule } from "../../../crds/settings/scope.ts";
import { fromJavaRegex, fromJavaReplacement } from "../rules/java-regex.ts";
import type { Part, Translation } from "./translation.ts";

/** A rule of Trawl's rewrites once, so this one is repeated for as many runs of slashes as URLs have. */
const ONE_RUN_OF_SLASHES = { match: "(https?://.*?)//+(.*)", replace: "$1/$2" };

const RULES: Record<string, CanonicalRule[]> = {
  LowercaseRule: [{ apply: "Lowercase" }],
  StripWWWRule: [{ apply: "StripWww" }],
  StripWWWNRule: [{ apply: "StripWww" }],
  StripSessionIDs: [{ apply: "StripSessionIds" }],
  StripSessionCFIDs: [{ apply: "StripColdFusionIds" }],
  FixupQueryStr: [{ apply: "TidyQuery" }],
  FixupQueryString: [{ apply: "TidyQuery" }],
  StripExtraSlashes: Array<CanonicalRule>(3).fill(ONE_RUN_OF_SLASHES),
  // Trawl always does that.
  StripUserinfoRule: [],
};

function rulesFor({ module, kind }: Part): CanonicalRule[] {
  const known = RULES[kind];
  if (known) return known;
  const match = fromJavaRegex(module.text("matchingregex", "regex") ?? "(.*)");
  return [{ match, replace: fromJavaReplacement(module.text("format") ?? "$1") }];
}

export function translateCanonicalization(translation: Translation): void {
  const listsRules = ({ module }: Part): boolean => module.peek("rules") !== undefined;
  if (translation.version === 1 || translation.withRole("canonicalizer").some(listsRules))
    translation.set("canonicalization.rules", []);
  for (const part of translation.withRole("canonicalRule"))
    translation.omissions.attempt(part.module, undefined, () =>
      translation.append("canonicalization.rules", rulesFor(part)),
    );
}
