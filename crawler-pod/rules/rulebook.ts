import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { conditionsIn, type Layer, placeIn } from "../../crds/layers.ts";
import type { Settings } from "../../crds/settings.ts";
import type { Conditions, Rule } from "../../crds/settings/conditions.ts";
import type { CanonicalRule } from "../../crds/settings/scope.ts";
import { TimeGuard } from "../limits/time-guard.ts";
import { Plugins } from "../plugins/plugins.ts";
import { BY_PRESET, decideScope, type Verdict } from "../scope/scope.ts";
import { ScopePrefixes } from "../scope/scope-prefixes.ts";
import { Subject } from "../scope/subject.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { twinSurt } from "../uri/surt.ts";
import { hostOf, wwwTwinOf } from "../uri/url-parts.ts";
import { compileConditions, dependOnUrlAlone } from "./conditions.ts";
import { LayeredSettings } from "./layered-settings.ts";
import { compileRewrite, type Rewrite } from "./rewrites.ts";

/** A plan, with what the crawl has added to it. Each thread makes its own rulebook from one. */
export interface RulebookSetup {
  plan: CrawlPlan;
  revisedAt: number;
  /** The plan's settings, parsed. */
  layers: Layer[];
  /** See `ScopePrefixes.addMove`. */
  seedMoves: string[];
}

/** A plan's settings and rules, ready to be asked about URIs. */
export class Rulebook {
  readonly revisedAt: number;
  /** Whether any layer turns revisits on. */
  readonly revisits: boolean;
  /** Whether a link that the preset leaves out is out of scope from every page, at every time. */
  readonly scopesByUrlAlone: boolean;
  readonly timeGuard: TimeGuard;
  readonly plugins: Plugins;
  readonly prefixes: ScopePrefixes;
  private readonly layered: LayeredSettings;
  /** The names of the verdicts that a URL would get from any page. */
  private readonly byUrlAlone = new Set([BY_PRESET]);
  private rewritesByPattern = false;
  private prepared = new Map<string, string>();
  private readonly tests = new Map<Conditions, { place: string; holds: (subject: Subject) => boolean }>();
  private readonly rewrites = new Map<CanonicalRule | undefined, Rewrite>();
  /** By the rule as JSON, since a task brings its own copy to a thread. */
  private readonly implications = new Map<string, Rewrite>();

  private constructor({ plan, revisedAt, layers, seedMoves }: RulebookSetup, timeGuard: TimeGuard, plugins: Plugins) {
    this.revisedAt = revisedAt;
    this.revisits = layers.some(({ settings }) => settings.revisit?.enabled);
    this.scopesByUrlAlone = layers.every(
      ({ when, settings: { scope } }) =>
        !(when && scope) &&
        ![...(scope?.rules ?? []), ...(scope?.moreRules ?? [])].some(({ decision }) => decision === "Accept"),
    );
    this.timeGuard = timeGuard;
    this.plugins = plugins;
    this.layered = new LayeredSettings(layers);
    this.prefixes = new ScopePrefixes(plan, this.base.scope, seedMoves);
    for (const layer of layers) {
      for (const [place, conditions] of conditionsIn(layer)) {
        this.tests.set(conditions, { place, holds: compileConditions(conditions, this, place) });
        if (dependOnUrlAlone(conditions)) this.byUrlAlone.add(place);
      }
      layer.settings.extract?.impliedLinks?.forEach((rule, index) => {
        const place = placeIn(layer, `extract.impliedLinks[${index}].match`);
        this.implications.set(JSON.stringify(rule), compileRewrite(rule, timeGuard, place));
      });
      layer.settings.canonicalization?.rules?.forEach((rule, index) => {
        this.rewritesByPattern ||= !rule.apply;
        const place = placeIn(layer, `canonicalization.rules[${index}].match`);
        this.rewrites.set(rule, compileRewrite(rule, timeGuard, place));
      });
    }
  }

  /** Throws an InputError if a plugin cannot be loaded. */
  static async load(setup: RulebookSetup): Promise<Rulebook> {
    const timeGuard = new TimeGuard();
    return new Rulebook(setup, timeGuard, await Plugins.load(setup.plan, setup.layers, timeGuard));
  }

  /** The job's own settings. */
  get base(): Settings {
    return this.layered.base;
  }

  /** Whether any layer has pages rendered. */
  get usesBrowser(): boolean {
    return this.layered.usesBrowser;
  }

  holds(conditions: Conditions, subject: Subject): boolean {
    return this.tests.get(conditions)?.holds(subject) ?? false;
  }

  layersFor(subject: Subject): Layer[] {
    return this.layered.layersFor(hostOf(subject.location), (when) => this.holds(when, subject));
  }

  /** What scope.moreRules reject is always rechecked, or an exclusion would miss the links that are on their way. */
  settingsFor(subject: Subject): Settings {
    const settings = this.layeredFor(subject);
    const { scope } = settings;
    if (scope.recheck || this.passes(scope.moreRules, subject)) return settings;
    return { ...settings, scope: { ...scope, recheck: true } };
  }

  /** What the last rule that holds says. */
  ruling(rules: Rule[], subject: Subject): Verdict | undefined {
    const rule = rules.findLast((one) => this.holds(one, subject));
    return rule && { accept: rule.decision === "Accept", name: this.tests.get(rule)?.place ?? "" };
  }

  /** For the filters, which let through what no rule rejects. */
  passes(rules: Rule[], subject: Subject): boolean {
    return this.ruling(rules, subject)?.accept ?? true;
  }

  inScope(uri: CrawlUri, time?: number): Verdict {
    const subject = new Subject(uri, undefined, time);
    const { scope } = this.layeredFor(subject);
    const verdict = this.decide(subject, scope);
    if (verdict.accept || verdict.name !== BY_PRESET || !scope.wwwTwins) return verdict;
    if (!this.prefixes.includes(twinSurt(subject.surt))) return verdict;
    const url = wwwTwinOf(uri.url);
    // What the job rules out on a host must not come in by way of its twin.
    const twin = new Subject({ ...uri, url }, undefined, time);
    const ofTwin = this.decide(twin, this.layeredFor(twin).scope);
    return ofTwin.accept ? { accept: true, name: "scope.wwwTwins" } : ofTwin;
  }

  /** Whether a link with this verdict is out of scope from every page, until a seed moves. */
  rejectsForGood({ accept, name }: Verdict): boolean {
    return !accept && this.scopesByUrlAlone && this.byUrlAlone.has(name);
  }

  /** The form under which a URL counts as seen; never the one that is fetched. */
  canonical(url: string): string {
    const { rules } = this.layered.settingsFor(hostOf(url), () => false).canonicalization;
    return this.prepared.get(url) ?? rules.reduce((form, rule) => this.rewrites.get(rule)?.(form) ?? form, url);
  }

  /** Finds the canonical forms of a document's links together, which is far cheaper where patterns need a time limit. */
  prepareCanonical(urls: string[]): void {
    if (!this.rewritesByPattern) return;
    this.prepared = new Map(this.timeGuard.map(urls, (url) => [url, this.canonical(url)]));
  }

  /** What `extract.impliedLinks` makes of a document's links. */
  impliedBy(urls: string[], rules: Settings["extract"]["impliedLinks"], budgetMs: number): string[] {
    const rewrites = rules.flatMap((rule) => this.implications.get(JSON.stringify(rule)) ?? []);
    const implied = (url: string): string[] =>
      rewrites.map((rewrite) => rewrite(url) ?? url).filter((other) => other !== url);
    return this.timeGuard.map(urls, implied, budgetMs).flat();
  }

  private layeredFor(subject: Subject): Settings {
    return this.layered.settingsFor(hostOf(subject.location), (when) => this.holds(when, subject));
  }

  private decide(subject: Subject, scope: Settings["scope"]): Verdict {
    const userRules = (): Verdict | undefined =>
      this.ruling(scope.moreRules, subject) ?? this.ruling(scope.rules, subject);
    return decideScope(subject, scope, this.prefixes, userRules);
  }
}
