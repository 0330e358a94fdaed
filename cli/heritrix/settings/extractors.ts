// Heritrix finds links only with the extractors that a job lists.
import type { Extractor } from "../../../crds/settings/conditions.ts";
import type { Module } from "../model/module.ts";
import { type Decision, holds, not } from "../rules/formula.ts";
import { fromJavaRegex, fromJavaReplacement } from "../rules/java-regex.ts";
import { appendGates } from "./gates.ts";
import type { Part, Translation } from "./translation.ts";

const KINDS: [kind: RegExp, extractors: Extractor[]][] = [
  [/^ExtractorHTTP$/, ["headers"]],
  [/ExtractorHTML$/, ["html"]],
  [/^ExtractorCSS$/, ["css"]],
  [/ExtractorJS$/, ["javascript"]],
  [/^ExtractorSWF$/, ["swf"]],
  [/^ExtractorPDF$/, ["pdf"]],
  [/^ExtractorXML$/, ["xml", "feeds"]],
  [/^Extractor(Sitemap|RobotsTxt)$/, ["sitemaps"]],
  [/^Extractor(Universal|DOC)$/, ["universal"]],
];

const IS_PAGE = holds("contentTypeMatches", ".*html.*");

/** The HTML extractor reads a page's own styles and scripts, whether or not those in files are read. */
function inlineReaders(extractor: Extractor, translation: Translation): Module[] {
  const pages = translation.withRole("extractor").filter(({ kind }) => kind.endsWith("HTML"));
  const readsScripts = ({ module }: Part): boolean =>
    translation.omissions.attempt(module, undefined, () => module.flag("extractjavascript", true)) ?? true;
  if (extractor === "javascript") return pages.filter(readsScripts).map(({ module }) => module);
  return extractor === "css" ? pages.map(({ module }) => module) : [];
}

function translateImplied(module: Module, translation: Translation): void {
  const match = fromJavaRegex(module.text("triggerregex", "regex") ?? "(.*)");
  const format = module.text("buildpattern", "format");
  if (format) translation.append("extract.impliedLinks", [{ match, replace: fromJavaReplacement(format) }]);
  if (module.flag("removetriggeruris", false))
    module.refuse(["removetriggeruris"], "Trawl follows the link that implies another too. Add a Reject rule for it");
}

export function translateExtractors(translation: Translation): void {
  const parts = translation.withRole("extractor");
  const readsPages = parts.some(({ kind }) => kind.endsWith("HTML"));
  for (const { module } of parts.filter(({ kind }) => kind === "ExtractorImpliedURI"))
    translation.omissions.attempt(module, undefined, () => translateImplied(module, translation));
  for (const [kind, extractors] of KINDS) {
    const [name = "headers"] = extractors;
    const own = parts.filter((part) => kind.test(part.kind)).map(({ module }) => module);
    const [inline] = inlineReaders(name, translation);
    const module = own[0] ?? inline;
    for (const field of extractors) translation.set(`extract.${field}`, module !== undefined);
    if (name === "headers") translation.set("extract.favicon", module !== undefined);
    if (!module) continue;

    const gates = own.map((one) => translation.rules.gate(one));
    appendGates("extract.rules", gates, translation, { extractors });
    const limits: Decision[] = [];
    if (own.length === 0) limits.push({ decision: "Reject", when: not(IS_PAGE), module });
    if (name === "javascript" && readsPages && !inline) limits.push({ decision: "Reject", when: IS_PAGE, module });
    translation.appendRules("extract.rules", limits, { extractors });
  }
}
