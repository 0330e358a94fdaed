// The scopes that Heritrix 1 had before decide rules: a focus, two filters that widen it, and two that overrule it.
import { isEmpty, Module } from "../model/module.ts";
import { allOf, ALWAYS, type Decision, type Formula, holds, NEVER } from "../rules/formula.ts";
import { readPlaces } from "../rules/places.ts";
import { atMostHops, filePattern } from "../rules/predicates.ts";
import type { Translation } from "./translation.ts";

function focusOf(scope: Module, kind: string, translation: Translation): Pick<Decision, "when" | "asFields"> {
  if (kind === "BroadScope") return { when: ALWAYS };
  if (kind === "SurtPrefixScope")
    return { when: readPlaces(scope, "underPrefixes", { takesPlusLines: true }, translation) };
  if (kind === "PathScope")
    return { when: holds("underPrefixes", { seeds: true }), asFields: { preset: "Path", prefixesIgnoreCase: false } };
  return { when: holds(kind === "HostScope" ? "onHosts" : "onDomains", { seeds: true }) };
}

/** Unlike the decide rule, the filter counts redirects too. */
function transitive(scope: Module, translation: Translation): Formula | undefined {
  const most = scope.number("maxtranshops") ?? 5;
  const written = scope.take("transitivefilter");
  const filter =
    written instanceof Module ? written : new Module("transitiveFilter", "TransclusionFilter", scope.place);
  if (filter.kind !== "TransclusionFilter") return translation.rules.filter(filter);
  if (!filter.flag("enabled", true))
    filter.refuse(["enabled"], "Heritrix then takes every URI. Set scope.preset: Broad if that is meant");
  translation.rulesRead.add(filter);
  const limits = [
    atMostHops("X", filter.number("maxspeculativehops") ?? 1),
    atMostHops("R", filter.number("maxreferralhops") ?? -1),
    atMostHops("E", filter.number("maxembedhops") ?? -1),
  ];
  return most < 1 ? NEVER : allOf([holds("hopPathMatches", `(?:.*[LM])?[^LM]{1,${most}}`), ...limits]);
}

/** One that is not written takes the usual images, sounds, films and documents from any host. */
function additional(scope: Module, { rules }: Translation): Formula | undefined {
  const written = scope.take("additionalscopefocus");
  return written ? rules.filter(written) : filePattern(new Module("", "FilePatternFilter", scope.place), "filter");
}

/** An empty one has no say here, whatever it is to return. */
function overruling(scope: Module, key: string, { rules }: Translation): Formula | undefined {
  const filter = scope.take(key);
  const hasNone = filter instanceof Module && filter.kind === "OrFilter" && isEmpty(filter.peek("filters") ?? "");
  return hasNone ? undefined : rules.filter(filter);
}

export function classicDecisions(scope: Module, kind: string, translation: Translation): Decision[] {
  const step = (decision: Decision["decision"], key: string, read: () => Formula | undefined): Decision[] => {
    const written = scope.peek(key);
    const module = written instanceof Module ? written : scope;
    const when = translation.omissions.attempt(module, undefined, read);
    return when ? [{ decision, when, module }] : [];
  };
  const focus = translation.omissions.attempt(scope, undefined, () => focusOf(scope, kind, translation));
  if (kind === "BroadScope") scope.markUsed("maxtranshops");
  const widening = (): Decision[] => [
    ...step("Accept", "transitivefilter", () => transitive(scope, translation)),
    ...step("Accept", "additionalscopefocus", () => additional(scope, translation)),
  ];
  return [
    ...(focus ? [{ decision: "Accept" as const, ...focus, module: scope }] : []),
    ...(kind === "BroadScope" ? [] : widening()),
    ...step("Reject", "maxlinkhops", () => holds("linkHopsOver", scope.number("maxlinkhops") ?? 25)),
    ...step("Reject", "excludefilter", () => overruling(scope, "excludefilter", translation)),
    ...step("Accept", "forceacceptfilter", () => overruling(scope, "forceacceptfilter", translation)),
  ];
}
