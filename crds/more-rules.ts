// A plan has scope.moreRules at the end of each list of scope.rules, since pods of earlier releases refuse the field.
import { isDeepStrictEqual } from "node:util";
import type { WrittenSettings } from "./settings.ts";
import { MAX_SCOPE_RULES } from "./settings/scope.ts";
import { InputError } from "./values/input-error.ts";

export type ScopeRule = NonNullable<NonNullable<WrittenSettings["scope"]>["rules"]>[number];

/** What a plan has of the settings. */
export interface FoldedSettings {
  settings: WrittenSettings;
  /** How many rules at the end of each list of scope.rules are scope.moreRules. */
  moreRules?: number;
}

interface WrittenLayer {
  settings?: Pick<WrittenSettings, "scope">;
  refinements?: WrittenLayer[];
}

export const RULES_REPLACED = "spec.settings.scope.rules: replaces";

/** Changes the job's own scope.rules, and those of each override and refinement that has any. */
function withEachList(written: WrittenSettings, change: (rules: ScopeRule[]) => ScopeRule[]): WrittenSettings {
  const settings = JSON.parse(JSON.stringify(written)) as WrittenSettings;
  const visit = ({ settings: { scope } = {}, refinements = [] }: WrittenLayer): void => {
    if (scope?.rules?.length) scope.rules = change(scope.rules);
    refinements.forEach(visit);
  };
  [...(settings.refinements ?? []), ...(settings.overrides ?? [])].forEach(visit);
  return { ...settings, scope: { ...settings.scope, rules: change(settings.scope?.rules ?? []) } };
}

export function foldMoreRules<P extends FoldedSettings>(plan: P): P {
  const { moreRules, ...scope } = plan.settings.scope ?? {};
  if (!moreRules) return plan;
  const settings = { ...plan.settings, scope };
  if (moreRules.length === 0) return { ...plan, settings };
  const append = (rules: ScopeRule[]): ScopeRule[] => {
    if (rules.length + moreRules.length <= MAX_SCOPE_RULES) return [...rules, ...moreRules];
    throw new InputError(`spec.settings.scope.moreRules: with scope.rules, there are more than ${MAX_SCOPE_RULES}`);
  };
  return { ...plan, settings: withEachList(settings, append), moreRules: moreRules.length };
}

/** A plan's settings as they were written. */
export function unfoldedSettings({ settings, moreRules: count }: FoldedSettings): WrittenSettings {
  if (!count) return settings;
  const unfolded = withEachList(settings, (rules) => rules.slice(0, -count));
  return { ...unfolded, scope: { ...unfolded.scope, moreRules: settings.scope?.rules?.slice(-count) } };
}

/** An empty list says clearly enough that it is meant to drop them. */
export function replacedRulesWarnings(profile: WrittenSettings, own: WrittenSettings = {}): string[] {
  const rules = own.scope?.rules ?? [];
  const lost = profile.scope?.rules?.filter((rule) => !rules.some((kept) => isDeepStrictEqual(rule, kept))) ?? [];
  if (rules.length === 0 || lost.length === 0) return [];
  const which = lost.length === 1 ? "1 rule" : `${lost.length} rules`;
  return [`${RULES_REPLACED} ${which} of the profile. To keep the profile's and add yours, write scope.moreRules`];
}
