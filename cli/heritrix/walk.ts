// Goes through a configuration's modules, so that each setting is either carried over or listed.
import { InputError } from "../../crds/values/input-error.ts";
import { translateCredential, translateProxy } from "./credentials.ts";
import { fromJavaRegex } from "./java-regex.ts";
import { isEmpty, keyOf, Module, modulesOf, type Property } from "./module.ts";
import { TRANSLATOR_BY_KEY } from "./properties.ts";
import { addGate, isRule, rulesIn } from "./rules.ts";
import { isScope, translateOverlaidRule, translateScope } from "./scope.ts";
import type { Translation } from "./translation.ts";

/** Those that Heritrix can be without. */
export const EXTRACTORS: [kind: RegExp, fields: string[]][] = [
  [/^ExtractorHTTP$/, ["headers", "favicon"]],
  [/ExtractorHTML$/, ["html"]],
  [/^ExtractorCSS$/, ["css"]],
  [/^ExtractorJS$/, ["javascript"]],
  [/^ExtractorSWF$/, ["swf"]],
  [/^ExtractorPDF$/, ["pdf"]],
  [/^ExtractorXML$/, ["xml", "feeds"]],
  [/^Extractor(Sitemap|RobotsTxt)$/, ["sitemaps"]],
  [/^Extractor(Universal|DOC)$/, ["universal"]],
];

const CANONICAL: [kind: RegExp, rule?: string][] = [
  [/^LowercaseRule$/, "Lowercase"],
  [/^StripWWWN?Rule$/, "StripWww"],
  [/^StripSessionIDs$/, "StripSessionIds"],
  [/^StripSessionCFIDs$/, "StripColdFusionIds"],
  [/^FixupQueryStr(ing)?$/, "TidyQuery"],
  [/^StripUserinfoRule$/],
];

/** Modules whose work Trawl always does. Their properties are looked at one by one. */
const BUILT_IN = new RegExp(
  `^(${[
    "|CrawlOrder|CrawlMetadata|CrawlController|CrawlLimitEnforcer|CheckpointService|StatisticsTracker|DiskSpaceMonitor|TextSeedModule",
    "Property(Override|Placeholder)Configurer|(Candidate|Fetch|Disposition)Chain|RulesCanonicalizationPolicy|CredentialStore",
    "(Bdb|HostQueues|DomainSensitive)Frontier|QuotaEnforcer|RobotsHonoringPolicy|CandidateScoper|FrontierPreparer|Preselector",
    "PreconditionEnforcer|Fetch(DNS|HTTP|FTP)|CrawlStateUpdater|LinksScoper|FrontierScheduler|(Candidates|Disposition)Processor",
    "Bdb(UriUniqFilter|Module|CookieStore|ServerCache)|CrawlerLoggerModule|SheetOverlaysManager|ConfigPathConfigurer|Config(Path|File)",
  ].join("|")})$`,
);

/** In Heritrix 3 these count only if a chain or another bean refers to them. */
const NEEDS_A_USER =
  /Extractor|^Fetch(?!Chain)|Processor$|Preselector|(Precondition|Quota)Enforcer|Credential$|^Sheet$/;
const GATES = ["filters", "deciderules", "shouldprocessrule"];
const MID_FETCH = ["midfetchfilters", "midfetchdeciderules", "shouldfetchbodyrule"];

const REASONS: [kind: RegExp, reason: string][] = [
  [/^ActionDirectory$/, "`trawl frontier add` and edits of the job take its place"],
  [/History|^Persist|DeDuplicator/, "spec.dedupAgainst and spec.dedupIndexes take its place"],
  [/CrawlMapper$/, "spec.replicas takes its place"],
  [/^AdaptiveRevisit|(Change|Wait)Evaluator$/, "the settings under revisit take its place"],
];

export class Walk {
  private readonly translation: Translation;
  private readonly job: Translation;
  private readonly visited = new Set<Module>();

  /** `job` is the translation of the job's own settings. */
  constructor(translation: Translation, job: Translation) {
    this.translation = translation;
    this.job = job;
  }

  all(modules: Module[]): void {
    const { source, isOverlay } = this.translation;
    const waits = (module: Module): boolean =>
      source.version === 3 && !isOverlay && !isScope(module) && (isRule(module) || NEEDS_A_USER.test(module.kind));
    for (const module of modules) if (!waits(module)) this.visit(module);
    for (const module of modules)
      if (!module.used) this.translation.omit(module, undefined, "nothing in the job uses it");
  }

  private visit(module: Module): void {
    if (this.visited.has(module) || module.kind.endsWith("SheetAssociation")) return;
    this.visited.add(module);
    module.used = true;
    const all = [...module.properties.values()];
    this.translation.attempt(
      module,
      undefined,
      () => this.enter(module),
      isScope(module) || module.kind.endsWith("Credential"),
    );
    // Rules are read by whoever holds them, so what they leave over is listed afterwards.
    for (const rule of all.flatMap(({ used, value }) => (used ? modulesOf(value) : [])).filter(isRule))
      this.listRest(rule);
    for (const property of all) if (!property.used) this.carry(module, property);
  }

  private listRest(rule: Module): void {
    if (this.visited.has(rule)) return;
    this.visited.add(rule);
    if (rule.peekText("enabled") === "false") return this.translation.omit(rule, undefined, "it is turned off");
    for (const property of rule.properties.values()) {
      if (!property.used) this.carry(rule, property);
      else for (const inner of modulesOf(property.value)) if (isRule(inner)) this.listRest(inner);
    }
  }

  /** Does what a module's being there means. Throws an InputError if it has no counterpart. */
  private enter(module: Module): void {
    const { translation } = this;
    const { kind, partial } = module;
    const [, extractors] = EXTRACTORS.find(([known]) => known.test(kind)) ?? [];
    const canonical = CANONICAL.find(([known]) => known.test(kind));
    const format = /^(?:Experimental(?:V10)?)?(W?ARC|Mirror)Writer/.exec(kind)?.[1];
    const switched = module.peek("enabled") !== undefined;
    const enabled = !kind || module.flag("enabled", true);
    if (extractors && (switched || !partial))
      for (const field of extractors) translation.set(`extract.${field}`, enabled);
    if (format && partial && !enabled) return translation.append("output.rules", { decision: "Reject", always: true });
    if (!enabled && extractors) return;
    if (!enabled) throw new InputError(partial ? "it cannot be turned off for a part of a job" : "it is turned off");

    if (isScope(module)) translateScope(module, translation);
    else if (isRule(module) && translation.isOverlay) translateOverlaidRule(module, translation);
    else if (extractors)
      addGate(this.gatesOf(module, GATES), "extract.rules", translation, {
        extractors: extractors.filter((name) => name !== "favicon"),
      });
    else if (format) {
      if (!partial) translation.append("output.formats", format);
      addGate(this.gatesOf(module, GATES), "output.rules", translation);
    } else if (canonical)
      translation.append("canonicalization.rules", ...(canonical[1] && !partial ? [{ apply: canonical[1] }] : []));
    else if (kind === "RegexRule") {
      const replace = (module.text("format") ?? "$1").replace(/\$\{(\d)\}/g, "$$$1");
      translation.append("canonicalization.rules", {
        match: fromJavaRegex(module.text("matchingregex", "regex") ?? "(.*)"),
        replace,
      });
    } else if (/^(Rfc2617|HttpAuthentication|HtmlForm)Credential$/.test(kind)) translateCredential(module, this.job);
    else if (kind === "CustomRobotsPolicy") translation.set("robots.policy", "Custom");
    else if (!BUILT_IN.test(kind))
      throw new InputError(
        REASONS.find(([known]) => known.test(kind))?.[1] ?? "Trawl has no such module. A plugin may take its place",
      );

    if (kind !== "FetchHTTP") return;
    addGate(this.gatesOf(module, MID_FETCH), "fetch.midFetchRules", translation);
    // What HTTP skips is as good as out of scope. Accepting rules would widen that.
    const gates = this.gatesOf(module, GATES);
    if (rulesIn(gates).every((rule) => rule.kind.endsWith("Filter") || rule.peekText("decision") === "REJECT"))
      addGate(gates, "scope.rules", translation);
    else translation.omit(module, undefined, "its own rules accept too. Put them in scope.rules", true);
    translation.attempt(module, module.properties.get("httpproxyhost"), () => translateProxy(module, translation));
  }

  private gatesOf(module: Module, keys: string[]): Module[] {
    // Heritrix 1.14 puts the processor's name in front.
    const named = keys.includes("deciderules") ? [...keys, keyOf(`${module.name}#decide-rules`)] : keys;
    return named.flatMap((key) => modulesOf(module.take(key)));
  }

  private carry(module: Module, property: Property): void {
    const { translation } = this;
    const { name, value } = property;
    const key = keyOf(name);
    const inner = value instanceof Module ? [value] : modulesOf(value);
    const canonicalizes =
      key === "uricanonicalizationrules" || (key === "rules" && module.kind === "RulesCanonicalizationPolicy");
    if (canonicalizes && !translation.isOverlay) translation.set("canonicalization.rules", []);
    property.used = true;
    if (isEmpty(value)) return;
    const translator = module.kind || typeof value === "string" ? TRANSLATOR_BY_KEY.get(key) : undefined;
    const members = inner.flatMap((one) => (one.kind ? one : modulesOf(one)));
    const text = typeof value === "string" ? value.trim() : "";
    if (translator)
      translation.attempt(
        module,
        property,
        () => translator(text, translation, module, value),
        key.endsWith("byregex"),
      );
    else if (members.some((one) => isRule(one) && !isScope(one))) {
      if (rulesIn(members).length > 0) translation.omit(module, property, "Trawl applies no rules at this point");
    } else if (inner.length > 0) for (const one of inner) this.visit(one);
    else translation.omit(module, property, "Trawl has no such setting");
  }
}
