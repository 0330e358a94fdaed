// Heritrix's decide rules and filters, as Trawl's conditions.
import { InputError } from "../../crds/values/input-error.ts";
import { fromJavaRegex } from "./java-regex.ts";
import { linesOf } from "./lists.ts";
import { itemsOf, Module, modulesOf, textsOf } from "./module.ts";
import type { Translation } from "./translation.ts";

export type Conditions = Record<string, unknown>;
export type Rule = Conditions & { decision: "Accept" | "Reject" };

const FILE_TYPES: Record<string, string[]> = {
  all: ["Image", "Audio", "Video", "Document", "Archive"],
  images: ["Image"],
  audio: ["Audio"],
  video: ["Video"],
  misc: ["Document", "Archive"],
};

/** One for each of the things of which any will do. */
type Reader = (module: Module, translation: Translation) => Conditions[];

const pattern = (module: Module): string => fromJavaRegex(module.text("regex") ?? "(?!)");
const number = (module: Module, otherwise: number, ...keys: string[]): number =>
  Number(module.text(...keys) ?? otherwise);

function places(field: string): Reader {
  return (module, translation) => {
    const rejects = module.peekText("decision")?.toUpperCase() === "REJECT";
    const list = [module.take("surtssourcefile"), module.take("surtssource")]
      .flatMap((source) => linesOf(source, translation))
      .map((line) => line.replace(/^[+-]/, ""));
    // Among the seeds, Heritrix 3's rejecting rule takes the - lines, which Trawl always does.
    const seeds =
      module.flag("seedsassurtprefixes", true) &&
      !(rejects && translation.source.version === 3 && !module.kind.startsWith("Not"));
    return seeds || list.length > 0 ? [{ [field]: { ...(seeds && { seeds }), ...(list.length > 0 && { list }) } }] : [];
  };
}

const regexList: Reader = (module) => {
  const all = textsOf(module.take("regexlist")).map(fromJavaRegex);
  const any = (module.text("listlogic") ?? "OR") === "OR" && module.flag("listlogicalor", true);
  if (any && !module.kind.startsWith("Not")) return all.map((uriMatches) => ({ uriMatches }));
  const anyCase = all.filter((one) => one.startsWith("(?i)")).length;
  if (anyCase % all.length) throw new InputError("only some of its patterns ignore case, so they cannot be joined");
  const bare = all.map((one) => `(?:${one.replace("(?i)", "")})`);
  return all.length > 0
    ? [
        {
          uriMatches:
            (anyCase ? "(?i)" : "") + (any ? bare.join("|") : `${bare.map((one) => `(?=${one}$)`).join("")}.*`),
        },
      ]
    : [];
};

const filePattern: Reader = (module) => {
  const preset = (module.text("usepresetpattern", "usepreset", "usedefaultpatterns") ?? "all")
    .toLowerCase()
    .replace("ellaneous", "");
  return [FILE_TYPES[preset] ? { fileTypes: FILE_TYPES[preset] } : { uriMatches: pattern(module) }];
};

const statusRange: Reader = (module) => {
  const from = number(module, 200, "lowerbound");
  const to = number(module, 299, "upperbound");
  const statuses = Array.from({ length: Math.min(to, 999) - Math.max(from, 1) + 1 }, (_, n) => Math.max(from, 1) + n);
  if (statuses.length > 100) throw new InputError("a rule can name at most 100 statuses");
  return [{ statuses }];
};

/** By class, without Not and without the ending. The second is the decision that the class has by itself. */
const READERS: [kind: RegExp, decision: Rule["decision"], Reader][] = [
  [/^Accept$/, "Accept", () => [{ always: true }]],
  [/^Reject$/, "Reject", () => [{ always: true }]],
  [/^(Matches|URI)Reg(Exp|ex)$/, "Accept", (module) => [{ uriMatches: pattern(module) }]],
  [/^(Matches|URI)ListReg(Exp|ex)$/, "Accept", regexList],
  [/^HopsPathMatchesReg(Exp|ex)$/, "Accept", (module) => [{ hopPathMatches: pattern(module) }]],
  [/^ContentType(Matches)?Reg(Exp|ex)$/, "Accept", (module) => [{ contentTypeMatches: pattern(module) }]],
  [/^(Matches)?FilePattern$/, "Accept", filePattern],
  [/^SurtPrefix(ed)?$/, "Accept", places("underPrefixes")],
  [/^OnHosts$/, "Accept", places("onHosts")],
  [/^OnDomains$/, "Accept", places("onDomains")],
  [/^TooManyHops$/, "Reject", (module) => [{ hopsOver: number(module, 20, "maxhops") }]],
  [/^Transclusion$/, "Accept", (module) => [{ transcludedWithin: number(module, 2, "maxtranshops") }]],
  [
    /^PathologicalPath$/,
    "Reject",
    (module) => [{ pathRepeatsOver: number(module, 2, "maxrepetitions", "repetitions") }],
  ],
  [/^TooManyPathSegments$/, "Reject", (module) => [{ pathDepthOver: number(module, 20, "maxpathdepth") }]],
  [
    /^PathDepth$/,
    "Reject",
    (module) => [
      { pathDepthOver: number(module, 20, "maxpathdepth"), not: module.flag("pathlessorequalreturn", true) },
    ],
  ],
  [/^PrerequisiteAccept$/, "Accept", () => [{ prerequisite: true }]],
  [/^SeedAccept$/, "Accept", () => [{ seed: true }]],
  [/^HasVia$/, "Accept", () => [{ viaMatches: ".+" }]],
  [
    /^FetchStatus$/,
    "Accept",
    (module) => [{ statuses: textsOf(module.take("statuscodes", "targetstatus")).map(Number) }],
  ],
  [/^MatchesStatusCode$/, "Accept", statusRange],
  [
    /^SchemeInSet$/,
    "Reject",
    (module) => {
      const named = textsOf(module.take("schemes"));
      return named.length > 0 ? [{ schemes: named.filter((scheme) => /^(https?|ftp|dns)$/.test(scheme)) }] : [];
    },
  ],
];

export function isRule({ kind }: Module): boolean {
  return /(DecideRule|DecideRuleSequence|(?<!Uniq)Filter)$/.test(kind);
}

/** The rules in a map, a list or a sequence, with those of the sequences within it, without those that are off. */
export function rulesIn(holder: Module | Module[] | undefined): Module[] {
  return (Array.isArray(holder) ? holder : itemsOf(holder)).flatMap((module) => {
    if (!(module instanceof Module)) return [];
    module.used = true;
    if (!module.flag("enabled", true)) return [];
    return /^(DecideRuleSequence|DecidingFilter)$/.test(module.kind)
      ? rulesIn(modulesOf(module.take("rules", "deciderules")))
      : [module];
  });
}

/** Throws an InputError if the rule has no counterpart. */
export function translateRule(module: Module, translation: Translation): Rule[] {
  const kind = module.kind.replace(/DecideRule$|Filter$/, "").replace("Not", "");
  const [, usual, read] = READERS.find(([known]) => known.test(kind)) ?? [];
  if (!read || !usual) throw new InputError("Trawl has no such rule. A plugin can take its place");
  if (module.partial) throw new InputError("an overlay can add rules, but not change one");
  const conditions = read(module, translation);
  const written = module.text("decision")?.toUpperCase();
  if (written === "PASS" || written === "NONE") return [];
  const inverted = module.kind.includes("Not") !== !module.flag("ifmatchreturn", true);
  const decision = written ? (written === "REJECT" ? "Reject" : "Accept") : usual;
  return conditions.map(({ not, ...rest }) => ({ decision, ...rest, ...(Boolean(not) !== inverted && { not: true }) }));
}

/** A filter that is true, as a rule that rejects if it is, or if it is not. */
export function rejecting({ not, ...rule }: Rule, ifTrue: boolean): Rule {
  return { ...rule, decision: "Reject", ...(Boolean(not) === ifTrue && { not: true }) };
}

/** Adds what decides whether a processor runs: a sequence of rules, or filters that must all be true. */
export function addGate(modules: Module[], path: string, translation: Translation, more: object = {}): void {
  for (const module of rulesIn(modules)) {
    const add = (): void => {
      const rules = translateRule(module, translation);
      if (!module.kind.endsWith("Filter"))
        return translation.append(path, ...rules.map((rule) => ({ ...rule, ...more })));
      if (rules.length > 1) throw new InputError("a filter with several patterns cannot be inverted");
      translation.append(path, ...rules.map((rule) => ({ ...rejecting(rule, false), ...more })));
    };
    translation.attempt(module, undefined, add, true);
  }
}
