import { InputError } from "../../crds/values/input-error.ts";
import { linesOf } from "./lists.ts";
import { type Module, modulesOf } from "./module.ts";
import { rejecting, type Rule, rulesIn, translateRule } from "./rules.ts";
import type { Translation } from "./translation.ts";

/** For the limits that a scope does not have. */
const UNLIMITED = { maxHops: 1_000_000, maxTransHops: 0, maxPathRepeats: 1000, maxPathDepth: 2083 };
const PRESETS: Record<string, string> = {
  underPrefixes: "Prefix",
  onHosts: "Host",
  onDomains: "Domain",
  always: "Broad",
};
const CLASSIC: Record<string, string> = {
  BroadScope: "Broad",
  DomainScope: "Domain",
  HostScope: "Host",
  PathScope: "Path",
  SurtPrefixScope: "Prefix",
};

/** The conditions for which the preset has a field, in the order in which it applies them. */
const LIMITS = [
  ["hopsOver", "Reject", "maxHops"],
  ["transcludedWithin", "Accept", "maxTransHops"],
  ["pathRepeatsOver", "Reject", "maxPathRepeats"],
  ["pathDepthOver", "Reject", "maxPathDepth"],
] as const;

/** Says whether the preset can stand for a first rule. */
function takeAsPreset(rule: Rule, translation: Translation): boolean {
  const [field = "", places] = Object.entries(rule).find(([name]) => name in PRESETS) ?? [];
  const { seeds = false, list = [] }: { seeds?: boolean; list?: string[] } =
    places === true ? { seeds: true } : (places ?? {});
  if (!field || rule.decision !== "Accept" || rule.not || (list.length > 0 && field !== "underPrefixes")) return false;
  translation.set("scope.preset", PRESETS[field]);
  translation.set("scope.seedsAsPrefixes", seeds);
  for (const line of list) translation.findings.seeds.push(`+${line}`);
  return true;
}

/** As long as the rules come in the preset's own order they become its fields. The rest stay rules, in their order. */
function translateSequence(modules: Module[], translation: Translation): void {
  for (const [field, value] of Object.entries({ ...UNLIMITED, seedsAsPrefixes: false }))
    translation.set(`scope.${field}`, value);
  // How far into the preset the rules have come, and the decisions of those that did not fit.
  let stage = -1;
  const others = new Set<string>();
  const add = (module: Module, rule: Rule): void => {
    // Prerequisites are always fetched, and what no rule accepts is rejected.
    if (rule.prerequisite ?? (rule.always && rule.decision === "Reject" && stage < 0 && others.size === 0)) return;
    if (stage < 0 && others.size === 0 && takeAsPreset(rule, translation)) {
      stage = 0;
      return;
    }
    const index = LIMITS.findIndex(([name, decision]) => name in rule && rule.decision === decision && !rule.not);
    const [name, , field] = LIMITS[index] ?? [];
    // A limit can move in front of rules that decide as it does.
    const fits = name && (index >= stage || index > 1) && [...others].every((decision) => decision === rule.decision);
    if (!fits || translation.get(`scope.${field}`) !== UNLIMITED[field]) {
      others.add(rule.decision);
      return translation.append("scope.rules", rule);
    }
    stage = Math.max(stage, index);
    translation.set(`scope.${field}`, rule[name]);
    if (field === "maxTransHops")
      translation.set("scope.maxSpeculativeHops", Number(module.text("maxspeculativehops") ?? 1));
  };
  for (const module of modules)
    translation.attempt(
      module,
      undefined,
      () => translateRule(module, translation).forEach((rule) => add(module, rule)),
      true,
    );
}

/** An overlay changes the limits that the job's rules became, or adds rules after them. */
export function translateOverlaidRule(module: Module, translation: Translation): void {
  const fields = {
    maxhops: "maxHops",
    maxtranshops: "maxTransHops",
    maxspeculativehops: "maxSpeculativeHops",
    maxrepetitions: "maxPathRepeats",
    maxpathdepth: "maxPathDepth",
  };
  for (const rule of rulesIn([module])) {
    const limits = Object.entries(fields).filter(([key]) => rule.partial && rule.peek(key) !== undefined);
    const add = (): void => {
      for (const [key, field] of limits) translation.set(`scope.${field}`, Number(rule.text(key)));
      if (limits.length === 0) translation.append("scope.rules", ...translateRule(rule, translation));
    };
    translation.attempt(rule, undefined, add, true);
  }
}

function translateClassic(scope: Module, translation: Translation): void {
  if (!scope.partial) {
    for (const [field, value] of Object.entries({ ...UNLIMITED, preset: CLASSIC[scope.kind] }))
      translation.set(`scope.${field}`, value);
    translation.set("scope.seedsAsPrefixes", scope.flag("seedsassurtprefixes", true));
    for (const line of linesOf(scope.take("surtssourcefile"), translation))
      translation.findings.seeds.push(`+${line.replace(/^\+/, "")}`);
  }
  const links = scope.text("maxlinkhops");
  const embeds = scope.text("maxtranshops");
  if (embeds) translation.set("scope.maxTransHops", Number(embeds));
  if (links) translation.append("scope.rules", { decision: "Reject", linkHopsOver: Number(links) });
  const [exclusion] = modulesOf([scope.take("excludefilter") ?? []]);
  if (!exclusion?.flag("enabled", true)) return;
  if (!exclusion.flag("ifmatchreturn", true)) throw new InputError("its exclude-filter is inverted");
  for (const filter of rulesIn(modulesOf(exclusion.take("filters"))))
    translation.attempt(
      filter,
      undefined,
      () =>
        translation.append("scope.rules", ...translateRule(filter, translation).map((rule) => rejecting(rule, true))),
      true,
    );
}

export function isScope({ kind, name }: Module): boolean {
  return kind.endsWith("Scope") || (name === "scope" && kind === "DecideRuleSequence");
}

export function translateScope(scope: Module, translation: Translation): void {
  if (scope.kind in CLASSIC) return translateClassic(scope, translation);
  if (!/^Decid/.test(scope.kind)) throw new InputError("Trawl has no such scope");
  const rules = rulesIn(modulesOf(scope.take("deciderules", "rules")));
  if (translation.isOverlay) for (const rule of rules) translateOverlaidRule(rule, translation);
  else translateSequence(rules, translation);
}
