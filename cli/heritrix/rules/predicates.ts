// What each of Heritrix's rules and filters asks of a URI.
import type { Conditions } from "../../../crds/settings/conditions.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { wholeMatch } from "../../../crds/values/whole-match.ts";
import { type Module, textsOf } from "../model/module.ts";
import { STATUSES } from "./clauses.ts";
import { allOf, ALWAYS, anyOf, type Formula, holds, NEVER, not } from "./formula.ts";
import { fromJavaRegex } from "./java-regex.ts";
import { type Reach, readPlaces } from "./places.ts";
import type { RuleContext } from "./rule-context.ts";

/** `kind` is the class that the module is read as. */
type Predicate = (module: Module, context: RuleContext, facts: { kind: string; rejects: boolean }) => Formula;

/** The filters of Heritrix 1 know fewer than the rules do. */
const EXTENSIONS = {
  rule: {
    images: "bmp|gif|jpe?g|png|svg|tiff?",
    audio: "aac|aiff?|m3u|m4a|midi?|mp[234a]|ogg|ram?|wav|wma",
    video: "as[fx]|avi|flv|mov|mp4|mpe?g|qt|ra?m|smil|wmv",
    misc: "doc|pdf|ppt|swf",
  },
  filter: {
    images: "bmp|gif|jpe?g|png|tiff?",
    audio: "mid|mp[234]|wav",
    video: "avi|mov|mpeg|ra?m|smil|wmv",
    misc: "doc|pdf|ppt|swf",
  },
};

const SCHEMES = ["http", "https", "ftp", "dns"] as const;

function patternIn(module: Module, key: string, java: string): string {
  try {
    return fromJavaRegex(java);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return module.refuse([key], error.message);
  }
}

export function matching(field: "uriMatches" | "hopPathMatches", module: Module, key = "regex"): Formula {
  const java = module.text(key);
  if (java === undefined) return field === "hopPathMatches" ? holds(field, "") : NEVER;
  return holds(field, patternIn(module, key, java));
}

/** Heritrix matches the whole header, and Trawl the media type in lower case. */
export function contentTypeMatching(java: string): Formula {
  const pattern = fromJavaRegex(java);
  if (/charset|boundary|codecs/i.test(pattern) || /^[^([|]*;(?![?*])/.test(pattern))
    throw new InputError("Trawl matches a media type without its parameters. Rewrite the pattern without them");
  const hasCapitals = /(?<!\\)[A-Z]/.test(pattern) && !pattern.startsWith("(?i)");
  return holds("contentTypeMatches", hasCapitals ? `(?i)${pattern}` : pattern);
}

const patternList: Predicate = (module, { omissions }) => {
  const isOr = module.choice(["listlogic"], { or: true, and: false }, true) && module.flag("listlogicalor", true);
  const property = module.property("regexlist");
  // One pattern that cannot be read must not take the others with it.
  const patterns = textsOf(module.take("regexlist")).flatMap((java) => {
    const culprit = property && { ...property, value: java };
    return omissions.attempt(module, culprit, () => holds("uriMatches", fromJavaRegex(java))) ?? [];
  });
  return isOr || patterns.length === 0 ? anyOf(patterns) : allOf(patterns);
};

export function filePattern(module: Module, of: keyof typeof EXTENSIONS): Formula {
  const kinds = EXTENSIONS[of];
  const all = Object.values(kinds).join("|");
  const presets = { all, ...kinds, miscellaneous: kinds.misc, custom: "" };
  const extensions = module.choice(["usepresetpattern", "usepreset", "usedefaultpatterns"], presets, all);
  if (!extensions) return matching("uriMatches", module);
  // Heritrix passes over a pattern that stands beside a preset.
  module.markUsed("regex");
  return holds("uriMatches", `(?i).*\\.(${extensions})`);
}

function places(reach: Reach): Predicate {
  return (module, context, { kind, rejects }) =>
    readPlaces(module, reach, { rejects, seedsByDefault: kind !== "SurtPrefixFilter" }, context);
}

const scopePlusOne: Predicate = (module, context) => {
  const reach = module.choice<Reach>(["hostordomainscope"], { host: "onHosts", domain: "onDomains" }, "onHosts");
  return readPlaces(module, reach, { alsoVia: true }, context);
};

const viaPrefixes: Predicate = (module) => {
  const list = textsOf(module.take("surtprefixes"));
  return list.length > 0 ? holds("underPrefixes", { list, via: true }) : NEVER;
};

/** Holds unless the hops after the last link have more than `most` of one kind. */
export function atMostHops(letter: string, most: number): Formula {
  return most < 0 ? ALWAYS : not(holds("hopPathMatches", `.*(?:${letter}[^LM${letter}]*){${most + 1}}`));
}

export function transclusionLimits(module: Module, { version }: RuleContext): { embeds: number; guesses: number } {
  return {
    embeds: module.number("maxtranshops") ?? (version === 1 ? 3 : 2),
    guesses: module.number("maxspeculativehops") ?? 1,
  };
}

const transclusion: Predicate = (module, context) => {
  const { embeds, guesses } = transclusionLimits(module, context);
  if (embeds < 0 || guesses < 0) return NEVER;
  return allOf([holds("transcludedWithin", embeds), atMostHops("X", guesses < embeds ? guesses : -1)]);
};

function statusesWhere(fits: (status: number) => boolean): Formula {
  return STATUSES.some(fits) ? holds("statuses", STATUSES.filter(fits)) : NEVER;
}

const statusList: Predicate = (module) => {
  const keys = ["statuscodes", "targetstatus"];
  const statuses = textsOf(module.take(...keys)).map(Number);
  if (statuses.some(Number.isNaN)) module.refuse(keys, "it must be numbers");
  return statusesWhere((status) => statuses.includes(status));
};

const statusPattern: Predicate = (module) => {
  const pattern = wholeMatch(patternIn(module, "regex", module.text("regex") ?? ""));
  return statusesWhere((status) => pattern.test(String(status)));
};

/** The negated rule of Heritrix holds for the bounds too. */
const statusRange: Predicate = (module, _, { kind }) => {
  const inward = Number(kind.startsWith("Not"));
  const lowest = (module.number("lowerbound") ?? 0) + inward;
  const highest = (module.number("upperbound") ?? 600) - inward;
  return statusesWhere((status) => lowest <= status && status <= highest);
};

const schemes: Predicate = (module) => {
  const named = module.take("schemes");
  const crawlable: Conditions["schemes"] = SCHEMES.filter((scheme) => !named || textsOf(named).includes(scheme));
  if (crawlable.length === SCHEMES.length) return ALWAYS;
  return crawlable.length === 0 ? NEVER : holds("schemes", crawlable);
};

/** The filter counts the first of a run too, and the rule does not. 0 turns either off. */
const pathRepeats: Predicate = (module, _, { kind }) => {
  const first = Number(kind.endsWith("Filter"));
  const most = module.number("maxrepetitions", "repetitions") ?? 2 + first;
  return most === 0 ? NEVER : holds("pathRepeatsOver", most - first);
};

const pathDepth: Predicate = (module) => {
  const most = module.number("maxpathdepth");
  const isDeeper = most === undefined ? NEVER : holds("pathDepthOver", most);
  return module.flag("pathlessorequalreturn", true) ? not(isDeeper) : isDeeper;
};

/** By class, without Not and without the ending. */
const PREDICATES: [kind: RegExp, Predicate][] = [
  [/^(Accept|Reject)$/, () => ALWAYS],
  [/^(Matches|URI)Regex$/, (module) => matching("uriMatches", module)],
  [/^(Matches|URI)ListRegex$/, patternList],
  [/^HopsPathMatchesRegex$/, (module) => matching("hopPathMatches", module)],
  [/^ContentType(Matches)?Regex$/, (module) => contentTypeMatching(module.text("regex") ?? "")],
  [/^MatchesFilePattern$/, (module) => filePattern(module, "rule")],
  [/^FilePattern$/, (module) => filePattern(module, "filter")],
  [/^SurtPrefix(ed)?$/, places("underPrefixes")],
  [/^OnHosts$/, places("onHosts")],
  [/^OnDomains$/, places("onDomains")],
  [/^ScopePlusOne$/, scopePlusOne],
  [/^ViaSurtPrefixed$/, viaPrefixes],
  [/^TooManyHops$/, (module) => holds("hopsOver", module.number("maxhops") ?? 20)],
  [/^Transclusion$/, transclusion],
  [/^PathologicalPath$/, pathRepeats],
  [/^TooManyPathSegments$/, (module) => holds("pathDepthOver", module.number("maxpathdepth") ?? 20)],
  [/^PathDepth$/, pathDepth],
  [/^PrerequisiteAccept$/, () => holds("prerequisite", true)],
  [/^SeedAccept$/, () => holds("seed", true)],
  [/^HasVia$/, () => holds("viaMatches", ".+")],
  [/^FetchStatus$/, statusList],
  [/^FetchStatusMatchesRegex$/, statusPattern],
  [/^MatchesStatusCode$/, statusRange],
  [/^SchemeInSet$/, schemes],
];

/** When a rule of this class gives its decision, or a filter matches. Throws an InputError if that cannot be said. */
export function predicateOf(module: Module, context: RuleContext, facts: Parameters<Predicate>[2]): Formula {
  const stem = facts.kind
    .replace(/DecideRule$|Filter$/, "")
    .replace("Not", "")
    .replace("RegExp", "Regex");
  const [, predicate] = PREDICATES.find(([known]) => known.test(stem)) ?? [];
  if (!predicate || facts.kind === "TransclusionFilter")
    throw new InputError("Trawl cannot apply this rule here. Write one with other conditions, or a plugin");
  const formula = predicate(module, context, facts);
  return facts.kind.includes("Not") ? not(formula) : formula;
}
