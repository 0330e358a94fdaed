// As long as a scope's rules come in the preset's own order, they become its fields. The rest stay rules.
import { settingsSchema } from "../../../crds/settings.ts";
import type { Rule } from "../../../crds/settings/conditions.ts";
import { rulesOf } from "../rules/clauses.ts";
import type { Decision } from "../rules/formula.ts";
import type { Fields, Translation } from "./translation.ts";

/** A scope that accepts nothing, and has no limits. */
const EMPTY = {
  seedsAsPrefixes: false,
  maxHops: 1_000_000,
  transclusion: false,
  maxTransHops: 0,
  maxPathRepeats: 1000,
  maxPathDepth: 2083,
};

const PRESETS = { underPrefixes: "Prefix", onHosts: "Host", onDomains: "Domain" } as const;

/** The order in which Trawl applies the fields. Those of the last stage all reject, so theirs does not matter. */
const STAGES = ["focus", "hops", "transclusion", "rejections"] as const;
type Stage = (typeof STAGES)[number];

interface AsFields {
  stage: Stage;
  fields?: Fields;
  lines?: string[];
}

/** A - line that names a page rules out only that page, but to Heritrix every prefix ends with a folder. */
function folderOf(prefix: string): string {
  return /^\w+:\/\/\(/.test(prefix)
    ? prefix
    : prefix.replace(/\?.*/, "").replace(/^((?:\w+:\/\/)?[^/]+\/(?!\/)(?:.*\/)?)[^/]*$/, "$1");
}

function focusFields({ always, ...rule }: Rule): AsFields | undefined {
  if (always) return { stage: "focus", fields: { preset: "Broad", seedsAsPrefixes: true } };
  const reach = (Object.keys(PRESETS) as (keyof typeof PRESETS)[]).find((name) => rule[name]);
  const { seeds, list = [], via } = (reach && rule[reach]) ?? {};
  if (!reach || via || (list.length > 0 && reach !== "underPrefixes")) return undefined;
  const fields = seeds ? { preset: PRESETS[reach], seedsAsPrefixes: true } : {};
  return { stage: "focus", fields, lines: list.map((prefix) => `+${prefix}`) };
}

function asFields(rule: Rule, { asFields: fields }: Decision): AsFields | undefined {
  const { decision, hopsOver, pathRepeatsOver, pathDepthOver, underPrefixes } = rule;
  if (fields?.transclusion) return decision === "Accept" ? { stage: "transclusion", fields } : undefined;
  if (Object.keys(rule).length > 2) return undefined;
  if (decision === "Accept")
    return fields ? { stage: "focus", fields: { ...fields, seedsAsPrefixes: true } } : focusFields(rule);
  if (hopsOver !== undefined) return { stage: "hops", fields: { maxHops: hopsOver } };
  if (pathRepeatsOver !== undefined) return { stage: "rejections", fields: { maxPathRepeats: pathRepeatsOver } };
  if (pathDepthOver !== undefined) return { stage: "rejections", fields: { maxPathDepth: pathDepthOver } };
  if (!underPrefixes?.list || underPrefixes.seeds || underPrefixes.via) return undefined;
  return { stage: "rejections", lines: underPrefixes.list.map((prefix) => `-${folderOf(prefix)}`) };
}

export function translateDecisions(decisions: Decision[], translation: Translation): void {
  for (const [field, value] of Object.entries(EMPTY)) translation.set(`scope.${field}`, value);
  const taken = new Set<string>();
  /** The decisions of the rules that have stayed rules. A field can move only in front of those that decide as it does. */
  const kept = new Set<string>();
  let reached = 0;
  let acceptsAny = false;

  const add = (rule: Rule, decision: Decision): void => {
    // Prerequisites are always fetched, and what no rule accepts is rejected.
    if (rule.decision === "Accept" ? rule.prerequisite && !rule.not : !acceptsAny && rule.always) return;
    acceptsAny ||= rule.decision === "Accept";
    const { stage, fields = {}, lines = [] } = asFields(rule, decision) ?? {};
    const fits =
      stage !== undefined &&
      STAGES.indexOf(stage) >= reached &&
      [...kept].every((other) => other === rule.decision) &&
      Object.keys(fields).every((field) => !taken.has(field)) &&
      settingsSchema.safeParse({ scope: fields }).success;
    if (!fits) {
      kept.add(rule.decision);
      return translation.append("scope.rules", [rule]);
    }
    reached = STAGES.indexOf(stage);
    translation.scopeLines = translation.scopeLines.concat(lines);
    for (const [field, value] of Object.entries(fields)) {
      taken.add(field);
      translation.set(`scope.${field}`, value);
    }
  };
  for (const decision of decisions)
    translation.omissions.attempt(decision.module, undefined, () => {
      for (const rule of rulesOf(decision)) add(rule, decision);
    });
}
