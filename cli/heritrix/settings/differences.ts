// The settings that an override or a refinement needs, for a part of a job to be translated as it is under its sheets.
import { isDeepStrictEqual } from "node:util";
import { settingsSchema } from "../../../crds/settings.ts";
import type { Rule } from "../../../crds/settings/conditions.ts";
import { rulesOf } from "../rules/clauses.ts";
import { ACCEPT_LISTED_SEEDS } from "./rejected-seeds.ts";
import { type Fields, isRuleList, type Translation, valueAt } from "./translation.ts";

const DEFAULTS = settingsSchema.parse({});
/** The fields of the scope that are the same for a whole job. */
const FOCUS = ["scope.preset", "scope.seedsAsPrefixes"];

function pathsIn(fields: unknown, path = ""): string[] {
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) return [path];
  return Object.entries(fields as Fields).flatMap(([name, value]) => pathsIn(value, path ? `${path}.${name}` : name));
}

function rulesAt(translation: Translation, path: string): Rule[] {
  return (translation.get(path) ?? []) as Rule[];
}

/** What to add after `before` for it to decide as `after` does. Nothing will do if a rule has gone. */
function addedRules(before: Rule[], after: Rule[]): Rule[] | undefined {
  const same = before.findIndex((rule, index) => !isDeepStrictEqual(rule, after[index]));
  if (same < 0) return after.slice(before.length);
  const tail = after.slice(same);
  const has = (rules: Rule[], rule: Rule): boolean => rules.some((other) => isDeepStrictEqual(other, rule));
  if (!before.slice(same).every((rule) => has(tail, rule))) return undefined;
  const isUniform = tail.every(({ decision }) => decision === tail[0]?.decision);
  return isUniform ? tail.filter((rule) => !has(before.slice(same), rule)) : tail;
}

/** The whole scope as rules, the first of which puts aside all that is inherited. */
export function wholeScope({ scope, blocks }: Translation): Rule[] {
  const rules = scope.flatMap(rulesOf).filter((rule) => !(rule.prerequisite && rule.decision === "Accept"));
  const start: Rule[] = rules[0]?.always ? [] : [{ decision: "Reject", always: true }];
  return [...start, ...rules, ACCEPT_LISTED_SEEDS, ...blocks.flatMap(rulesOf)];
}

/** Rules add up in Trawl, so a list that has lost one is written anew after a rule that holds for everything. */
function ruleChanges(path: string, before: Translation, after: Translation): Rule[] {
  const added = addedRules(rulesAt(before, path), rulesAt(after, path));
  if (path === "canonicalization.rules") return added ?? rulesAt(after, path);
  if (path !== "scope.rules") return added ?? [{ decision: "Accept", always: true }, ...rulesAt(after, path)];
  const keepsFocus = FOCUS.every((field) => before.get(field) === after.get(field));
  return added && keepsFocus && isDeepStrictEqual(before.scopeLines, after.scopeLines) ? added : wholeScope(after);
}

/** Whether a setting takes part in deciding the scope. */
export function isOfScope(path: string): boolean {
  return /^scope\.(rules|transclusion|max)/.test(path);
}

export function losesCanonicalRule(before: Translation, after: Translation): boolean {
  const path = "canonicalization.rules";
  return !addedRules(rulesAt(before, path), rulesAt(after, path));
}

/**
 * By their paths. What `sheets` set is among them even where it equals what is inherited, since another overlay may
 * come between. Throws an InputError if the scope cannot be written as rules.
 */
export function differences(before: Translation, after: Translation, sheets: string[]): Map<string, unknown> {
  const found = new Map<string, unknown>();
  for (const path of new Set([...pathsIn(before.settings), ...pathsIn(after.settings), "scope.rules"])) {
    if (path === "credentials" || FOCUS.includes(path)) continue;
    if (isRuleList(path)) {
      const rules = ruleChanges(path, before, after);
      if (rules.length > 0) found.set(path, rules);
      continue;
    }
    // An empty header is left out, and an empty list of refinements or a missing contact changes nothing.
    const value = after.get(path) ?? valueAt(DEFAULTS, path) ?? (path.startsWith("fetch.headers.") ? "" : undefined);
    const isOwn = sheets.includes(after.origins.get(path)?.[1].sheet ?? "");
    const differs = !isDeepStrictEqual(before.get(path) ?? valueAt(DEFAULTS, path), value);
    if (value !== undefined && (differs || (isOwn && after.version === 3))) found.set(path, value);
  }
  // An override's formats would win over the refinements that choose among them.
  if (found.has("output.formats") && before.get("refinements")) found.set("refinements", []);
  // With no writer left, the rules reject everything and the rest has no meaning.
  if (after.withRole("writer").length === 0)
    for (const path of found.keys()) if (/^output\.(?!rules)/.test(path)) found.delete(path);
  return found;
}
