// Which of Heritrix's classes a module is read as.
import { InputError } from "../../../crds/values/input-error.ts";
import { ADVICE, HARMLESS_CLASSES, KNOWN_SUBCLASSES, NEVER_GUESSED, type Role, ROLES } from "./classes.ts";
import { keyOf, type Module } from "./module.ts";
import { Harmless, type Omissions } from "./omissions.ts";

export interface Identity {
  /** One of Heritrix's classes. */
  kind: string;
  role: Role;
  /** A guessed class may do anything besides what its base does. */
  origin: "heritrix" | "known" | "guessed";
}

/** By the name of the bean, or of the property that holds it. */
const BY_PLACE = new Map([
  ["metadata", "CrawlMetadata"],
  ["seeds", "TextSeedModule"],
  ["frontier", "BdbFrontier"],
  ["disposition", "DispositionProcessor"],
  ["candidates", "CandidatesProcessor"],
  ["preparer", "FrontierPreparer"],
  ["preselector", "Preselector"],
  ["preconditions", "PreconditionEnforcer"],
  ["crawlcontroller", "CrawlController"],
  ["fetchhttp", "FetchHTTP"],
  ["extractorhttp", "ExtractorHTTP"],
  ["extractorhtml", "ExtractorHTML"],
  ["extractorcss", "ExtractorCSS"],
  ["extractorjs", "ExtractorJS"],
  ["warcwriter", "WARCWriterProcessor"],
  ["arcwriter", "ARCWriterProcessor"],
  ["canonicalizationpolicy", "RulesCanonicalizationPolicy"],
]);

/** The first whose properties a module has one of. */
const BY_PROPERTIES: [keys: RegExp, kind: string][] = [
  [/^(operatorcontacturl|operatorfrom|useragenttemplate|robotspolicyname)$/, "CrawlMetadata"],
  [/^(retrydelayseconds|queuetotalbudget|balancereplenishamount)$/, "BdbFrontier"],
  [/^(delayfactor|m(in|ax)delayms|respectcrawldelayuptoseconds)$/, "DispositionProcessor"],
  [/^(host|server|group)max(fetch|success|all)/, "QuotaEnforcer"],
  [/^max(bytesdownload|documentsdownload|timeseconds)$/, "CrawlLimitEnforcer"],
  [/^(sotimeoutms|acceptheaders|httpproxyhost|shouldfetchbodyrule)$/, "FetchHTTP"],
  [/^(maxfilesizebytes|storepaths|poolmaxactive|writerequests)$/, "WARCWriterProcessor"],
  [/^(blockbyregex|allowbyregex|recheckscope)$/, "Preselector"],
  [/^textsource$/, "TextSeedModule"],
  [/^processors$/, "FetchChain"],
  [/^(seedsfile|maxlinkhops)$/, "DecidingScope"],
  [/^rules$/, "DecideRuleSequence"],
  [/^(seedsassurtprefixes|surtssource(file)?)$/, "SurtPrefixedDecideRule"],
  [/^regexlist$/, "MatchesListRegexDecideRule"],
  [/^maxhops$/, "TooManyHopsDecideRule"],
];

const LONGEST_FIRST = [...ROLES.keys()].filter((kind) => kind.length > 8).sort((a, b) => b.length - a.length);

function isHeritrix({ className, kind }: Module): boolean {
  return className === kind || className.startsWith("org.archive.");
}

function guess(module: Module, slot: string): string | undefined {
  const { kind, name, properties } = module;
  if (NEVER_GUESSED.some(([known]) => known.test(kind))) return undefined;
  const keys = [...properties.keys()];
  return (
    LONGEST_FIRST.find((base) => kind.endsWith(base)) ??
    BY_PLACE.get(keyOf(slot)) ??
    BY_PLACE.get(keyOf(name)) ??
    LONGEST_FIRST.find((base) => kind.startsWith(base)) ??
    (slot === "write-processors" || /Writer/.test(kind) ? writerFor(kind) : undefined) ??
    BY_PROPERTIES.find(([known]) => keys.some((key) => known.test(key)))?.[1]
  );
}

function writerFor(kind: string): string {
  return /(?<![Ww])A(RC|rc(?![a-z]))/.test(kind) ? "ARCWriterProcessor" : "WARCWriterProcessor";
}

/** `slot` is the property that it is wired into. Gives nothing for a class that is like none of Heritrix's. */
export function identityOf(module: Module, slot = ""): Identity | undefined {
  const as = (kind: string | undefined, origin: Identity["origin"]): Identity | undefined => {
    const role = ROLES.get(kind ?? "");
    return kind && role ? { kind, role, origin } : undefined;
  };
  if (HARMLESS_CLASSES.some(([known]) => known.test(module.className))) return undefined;
  const [, bases = {}] = KNOWN_SUBCLASSES.find(([packages]) => packages.test(module.className)) ?? [];
  return (
    as(isHeritrix(module) ? module.kind : undefined, "heritrix") ??
    as(bases[module.kind], "known") ??
    as(guess(module, slot), "guessed")
  );
}

/** Why a module that has no identity is left out. */
export function unknownClass({ className, kind }: Module): InputError {
  const [, harmless] = HARMLESS_CLASSES.find(([known]) => known.test(className)) ?? [];
  if (harmless) return new Harmless(harmless);
  const [, advice] = ADVICE.find(([known]) => known.test(kind)) ?? [];
  return new InputError(advice ?? "Trawl does not know what this class does. If the crawl needs it, write a plugin");
}

export function listSubclass(module: Module, { kind, origin }: Identity, omissions: Omissions): void {
  if (origin === "known") omissions.note(module, undefined, `it is read as Heritrix's ${kind}`);
  if (origin !== "guessed") return;
  const advice = "Check what else it does. A plugin can do the rest";
  omissions.pause(module, undefined, `Trawl does not know this class, and reads it as Heritrix's ${kind}. ${advice}`);
}
