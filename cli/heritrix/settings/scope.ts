// A job's scope, and what its processors block besides.
import { identityOf } from "../model/identify.ts";
import { Module } from "../model/module.ts";
import { allOf, ALWAYS, decides, type Decision, type Formula, holds, not } from "../rules/formula.ts";
import { matching } from "../rules/predicates.ts";
import { classicDecisions } from "./classic-scope.ts";
import { translateDecisions } from "./preset.ts";
import type { Translation } from "./translation.ts";

/** Spring gives the scopers the bean named scope, or the only rule that is a bean of its own. */
function scopeBean(tops: Module[], translation: Translation): Module | undefined {
  const [named] = translation.withRole("scoper").map(({ module }) => module.peek("scope"));
  const rules = tops.filter((module) => identityOf(module)?.role === "rule" && !module.used);
  const scope =
    (named instanceof Module ? named : undefined) ??
    tops.find(({ name }) => name === "scope") ??
    (rules.length === 1 && translation.withRole("scoper").length > 0 ? rules[0] : undefined);
  for (const { module } of translation.parts) if (module.peek("scope") === scope) module.markUsed("scope");
  return scope;
}

function scopeDecisions(tops: Module[], translation: Translation): Decision[] | undefined {
  const [part] = translation.withRole("scope");
  if (part?.kind === "DecidingScope") return translation.rules.gate(part.module, ["deciderules"]);
  if (part) return classicDecisions(part.module, part.kind, translation);
  const bean = scopeBean(tops, translation);
  return bean && translation.rules.decisions(bean);
}

function addBlocks(translation: Translation): void {
  const block = (module: Module, key: string, read: () => Formula | false): void =>
    translation.carry(module, key, () => {
      const when = read();
      if (when) translation.blocks.push({ decision: "Reject", when, module });
    });
  for (const { module } of translation.withRole("preselector")) {
    block(module, "blockall", () => module.flag("blockall", false) && ALWAYS);
    block(module, "allowbyregex", () => not(matching("uriMatches", module, "allowbyregex")));
    block(module, "blockbyregex", () => matching("uriMatches", module, "blockbyregex"));
  }
  for (const { module } of translation.withRole("disposition"))
    block(module, "forceretire", () => module.flag("forceretire", false) && ALWAYS);
  // What no fetcher takes is as good as out of scope.
  for (const role of ["http", "ftp"] as const) {
    const fetchers = translation.withRole(role).map(({ module }) => module);
    const skipped = fetchers.map((module) => decides("Reject", translation.rules.gate(module)));
    const when = allOf(role === "ftp" ? [holds("schemes", ["ftp"]), ...skipped] : skipped);
    if (fetchers[0]) translation.blocks.push({ decision: "Reject", when, module: fetchers[0] });
  }
}

export function translateScope(tops: Module[], translation: Translation): void {
  const decisions = scopeDecisions(tops, translation);
  if (decisions) {
    translation.scope = decisions;
    translateDecisions(decisions, translation);
  } else {
    translation.scopeLines = translation.prefixLines.map(({ text }) => text);
    for (const line of translation.prefixLines) translation.takenLines.add(line);
  }
  for (const { module } of decisions?.filter((one) => one.module.kind === "NASSurtPrefixedDecideRule") ?? [])
    translation.omissions.attempt(module, undefined, () => {
      translation.set("scope.wwwTwins", module.flag("addw3subdomain", true) || module.flag("removew3xsubdomain", true));
      module.markUsed("removew3xsubdomain");
    });
  addBlocks(translation);
  translation.appendRules("scope.rules", translation.blocks);
}
