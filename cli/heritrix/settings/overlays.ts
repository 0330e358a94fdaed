// Makes overrides and refinements by translating the job again under each overlay's sheets, and keeping what differs.
import { isDeepStrictEqual } from "node:util";
import type { Conditions } from "../../../crds/settings/conditions.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import type { Configuration, Limit, Overlay } from "../model/configuration.ts";
import { Module } from "../model/module.ts";
import { Harmless } from "../model/omissions.ts";
import { clausesOf } from "../rules/clauses.ts";
import { allOf, decides, type Formula, holds } from "../rules/formula.ts";
import { fromJavaRegex } from "../rules/java-regex.ts";
import { contentTypeMatching } from "../rules/predicates.ts";
import { differences, isOfScope, losesCanonicalRule, wholeScope } from "./differences.ts";
import { translate, translateRuleProperties } from "./translate.ts";
import { checkSetting, type Fields, isRuleList, putAt, type Translation } from "./translation.ts";

/** Settings that only order the work or the files, and are the same for a whole job. */
const HARMLESS_TO_LOSE = /^(frontier|logs)\.|^output\.(prefix|poolSize|maxFileSize)$|^fetch\.concurrency$/;

interface Refinement {
  when: Conditions;
  settings: Fields;
}

interface Override {
  domain: string;
  settings?: Fields;
  refinements?: Refinement[];
}

function prefixesOf({ when }: Refinement): string[] | undefined {
  const isPlain = Object.keys(when).length === 1 && Object.keys(when.underPrefixes ?? {}).length === 1;
  return isPlain ? when.underPrefixes?.list : undefined;
}

/** Prefixes in a row that have the same settings share a refinement, since a list of those is bounded. */
function addRefinements(refinements: Refinement[], more: Refinement[]): void {
  for (const next of more) {
    const last = refinements.at(-1);
    const before = last && isDeepStrictEqual(last.settings, next.settings) ? prefixesOf(last) : undefined;
    const own = prefixesOf(next);
    if (before && own) refinements.splice(-1, 1, { ...next, when: { underPrefixes: { list: before.concat(own) } } });
    else refinements.push(next);
  }
}

export class Overlays {
  private readonly source: Configuration;
  private readonly job: Translation;
  private readonly translations = new Map<string, Translation>();
  private readonly refinements: Refinement[] = [];
  private readonly overrides = new Map<string, Override>();
  /** The settings that each domain's override and its refinements change, and with no domain the other refinements. */
  private readonly changedIn = new Map<string | undefined, Set<string>>();
  /** Those whose scope an overlay has written out as rules, so that its fields have no effect from there on. */
  private readonly writtenOut = new Set<Translation>();

  constructor(source: Configuration, job: Translation) {
    this.source = source;
    this.job = job;
  }

  addAll(): void {
    const { job, source } = this;
    for (const overlay of source.overlays) {
      const name = overlay.sheets.join(", ");
      const module = new Module(name, "", overlay.place);
      job.omissions.attempt(module, undefined, () => this.add(overlay, module));
    }
    translateRuleProperties(job);
    const all = new Module("the overrides and refinements", "", source.file);
    job.omissions.attempt(all, undefined, () => job.append("refinements", this.refinements));
    const fits = (override: Override): boolean | undefined => {
      const { place = source.file } = source.overlays.find(({ domain }) => domain === override.domain) ?? {};
      return job.omissions.attempt(new Module(override.domain, "", place), undefined, () => {
        checkSetting("overrides", [override]);
        return true;
      });
    };
    job.omissions.attempt(all, undefined, () => job.append("overrides", [...this.overrides.values()].filter(fits)));
  }

  private under(sheets: string[]): Translation {
    const key = sheets.join("\n");
    const translation = this.translations.get(key) ?? translate(this.source.modulesWith(sheets), this.job.shared);
    this.translations.set(key, translation);
    return translation;
  }

  private formulaOf(limit: Limit): Formula {
    switch (limit.kind) {
      case "prefix":
        return holds("underPrefixes", { list: [limit.prefix] });
      case "rule":
        return decides("Accept", this.job.rules.decisions(limit.rule));
      case "port":
        return holds("ports", [limit.port]);
      case "time":
        return holds("timeOfDay", { from: limit.from, to: limit.to });
      case "pattern":
        return limit.of === "uri"
          ? holds("uriMatches", fromJavaRegex(limit.pattern))
          : contentTypeMatching(limit.pattern);
    }
  }

  private add(overlay: Overlay, module: Module): void {
    const { domain, limits, sheets, inherited } = overlay;
    const before = this.under(inherited);
    const after = this.under([...inherited, ...sheets]);
    this.takeJobWide(before, after, module);
    const isRefinement = limits.length > 0 || !domain;
    const clauses = clausesOf(allOf(limits.map((limit) => this.formulaOf(limit))));
    const placed = (settings: Fields): object => {
      const inner = isRefinement ? { refinements: clauses.map((when) => ({ when, settings })) } : { settings };
      return domain ? { overrides: [{ domain, ...inner }] } : inner;
    };
    // With no settings, so that a bad domain or condition is reported once and not for each of them.
    checkSetting("retry", {}, placed);

    const settings: Fields = {};
    const changed = new Set<string>();
    for (const [path, value] of this.changes(before, after, sheets)) {
      const [holder = module, property] = after.origins.get(path) ?? [];
      this.job.omissions.attempt(holder, property, () => {
        checkOverlaid(path, value, placed);
        putAt(settings, path, value);
        changed.add(path);
      });
    }
    if (changed.size === 0) return;
    const refinements = isRefinement ? clauses.map((when) => ({ when, settings })) : [];
    if (limits[0]?.kind === "rule") this.layOverOthers(refinements, changed, module);
    if (domain) this.addOverride(domain, isRefinement ? { refinements } : { settings });
    else addRefinements(this.refinements, refinements);
    this.noteChanged(domain, changed);
  }

  private changes(before: Translation, after: Translation, sheets: string[]): Map<string, unknown> {
    const changes = differences(before, after, sheets);
    const wasWrittenOut = this.writtenOut.has(before);
    if (wasWrittenOut && [...changes.keys()].some(isOfScope)) changes.set("scope.rules", wholeScope(after));
    const rules = (changes.get("scope.rules") ?? []) as Conditions[];
    if (wasWrittenOut || rules.some(({ always }) => always)) this.writtenOut.add(after);
    return changes;
  }

  private noteChanged(domain: string | undefined, changed: Set<string>): void {
    this.changedIn.set(domain, new Set([...changed, ...(this.changedIn.get(domain) ?? [])]));
  }

  private addOverride(domain: string, { settings, refinements }: Omit<Override, "domain">): void {
    const override = this.overrides.get(domain) ?? { domain };
    if (settings) override.settings = settings;
    if (refinements) {
      override.refinements ??= [];
      addRefinements(override.refinements, refinements);
    }
    this.overrides.set(domain, override);
  }

  /** In Heritrix a sheet that a rule chooses wins over a domain's. In Trawl the domain's settings win. */
  private layOverOthers(refinements: Refinement[], changed: Set<string>, module: Module): void {
    const changeSameRules = (a: string, b: string): boolean =>
      (isRuleList(a) || isRuleList(b)) && (a === b || (isOfScope(a) && isOfScope(b)));
    for (const [domain, paths] of this.changedIn) {
      if (domain && [...paths].some((path) => changed.has(path))) this.addOverride(domain, { refinements });
      if (![...paths].some((path) => [...changed].some((own) => changeSameRules(path, own)))) continue;
      const reason = `another sheet${domain ? `, for ${domain},` : ""} changes the same rules. Check them where both apply`;
      this.job.omissions.pause(module, undefined, reason);
    }
  }

  /** A login is for its one server wherever it is written. The rest of this cannot differ. */
  private takeJobWide(before: Translation, after: Translation, module: Module): void {
    const { job } = this;
    const logins = (translation: Translation): unknown[] => (translation.get("credentials") ?? []) as unknown[];
    const isNew = (login: unknown): boolean => !logins(job).some((known) => isDeepStrictEqual(known, login));
    job.append("credentials", logins(after).filter(isNew));
    if (after.job.partitionBy) job.job.partitionBy = after.job.partitionBy;
    if (!isDeepStrictEqual(before.job.recoverFrom, after.job.recoverFrom))
      job.omissions.pause(module, undefined, "a journal is for a whole job. Add it to spec.recoverFrom");
    for (const field of ["description", "checkpoint"] as const)
      if (!isDeepStrictEqual(before.job[field], after.job[field]))
        job.omissions.note(module, undefined, `spec.${field} cannot differ within a job`);
    if (before.seeds !== after.seeds && !isDeepStrictEqual(before.seeds, after.seeds))
      job.omissions.pause(module, undefined, "seeds cannot differ within a job. Add them to spec.seeds");
    if (losesCanonicalRule(before, after))
      job.omissions.pause(module, undefined, "an override can add canonicalization rules, but not remove one");
  }
}

function checkOverlaid(path: string, value: unknown, placed: (settings: Fields) => object): void {
  if (path === "refinements")
    throw new InputError("it changes which writer takes what, or a limit of FTP. Write that as refinements");
  try {
    checkSetting(path, value, placed);
  } catch (error) {
    throw error instanceof InputError && HARMLESS_TO_LOSE.test(path) ? new Harmless(error.message) : error;
  }
}
