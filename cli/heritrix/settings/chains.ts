// Trawl has one fixed way through a visit. A job whose processors are arranged otherwise is another crawl.
import { isDeepStrictEqual } from "node:util";
import type { Role } from "../model/classes.ts";
import { type Module, modulesOf, textsOf } from "../model/module.ts";
import type { Part, Translation } from "./translation.ts";

const HERITRIX_1_CHAINS = ["prefetchprocessors", "fetchprocessors", "postprocessors"];
const NEEDED_IN_HERITRIX_1 = [
  "PreconditionEnforcer",
  "FetchHTTP",
  "CrawlStateUpdater",
  "LinksScoper",
  "FrontierScheduler",
];
const NEEDED_IN_HERITRIX_3 = [
  "CandidateScoper",
  "PreconditionEnforcer",
  "FetchHTTP",
  "CandidatesProcessor",
  "DispositionProcessor",
];

/** Trawl has one set of settings for all the modules of such a class. */
const SINGLE = new Set<Role>(["http", "ftp", "disposition", "candidates", "preconditions", "frontier", "extractor"]);

/** A fragment that lacks whole chains is no job that Heritrix has run, and says nothing by what it leaves out. */
function checkComplete({ parts, omissions, version }: Translation, turnedOff: Part[]): void {
  const hasLists = ({ module }: Part): boolean => HERITRIX_1_CHAINS.every((key) => module.peek(key) !== undefined);
  const { module } = parts.find((part) => (version === 1 ? hasLists(part) : part.kind === "CandidateChain")) ?? {};
  if (!module) return;
  const missing = (version === 1 ? NEEDED_IN_HERITRIX_1 : NEEDED_IN_HERITRIX_3).filter(
    (wanted) => ![...parts, ...turnedOff].some((part) => part.kind.startsWith(wanted)),
  );
  if (missing.length > 0)
    omissions.pause(
      module,
      undefined,
      `the job has no ${missing.join(" and no ")}, and Trawl always does that work. Check that you want it`,
    );
}

function processorsInOrder(translation: Translation): Part[] {
  if (translation.version === 1) return translation.parts;
  const chains = translation.withRole("chain");
  const modules = ["FetchChain", "DispositionChain"].flatMap((kind) =>
    modulesOf(chains.find((chain) => chain.kind === kind)?.module.peek("processors")),
  );
  return modules.flatMap((module) => translation.parts.find((part) => part.module === module) ?? []);
}

function checkOrder(translation: Translation): void {
  const processors = processorsInOrder(translation);
  const fetcher = processors.findIndex(({ role }) => role === "http");
  const scoper = processors.findLastIndex(({ role }) => role === "candidates");
  for (const [index, { module, role }] of processors.entries()) {
    const isEarly = (role === "writer" || role === "extractor") && index < fetcher;
    const isLate = role === "extractor" && scoper >= 0 && index > scoper;
    if (isEarly || isLate)
      translation.omissions.pause(
        module,
        undefined,
        "it has no effect where it stands, and in Trawl it has. Move it or remove it",
      );
  }
}

function plainSettings({ properties }: Module): Map<string, string[]> {
  const all = Array.from(properties, ([key, { value }]) => [key, textsOf(value)] as const);
  return new Map(all.filter(([key, texts]) => texts.length > 0 && key !== "enabled"));
}

function checkRepeated({ parts, omissions }: Translation): void {
  const compared = parts.filter(
    ({ role, kind }) => role === "chain" || (SINGLE.has(role) && !kind.includes("Implied")),
  );
  for (const [first, ...others] of Map.groupBy(compared, ({ role, kind }) => (role === "http" ? role : kind)).values())
    for (const { module, role } of others) {
      if (role !== "chain" && first && isDeepStrictEqual(plainSettings(first.module), plainSettings(module))) continue;
      const reason = `it differs from ${first?.module.name}, and Trawl has only one of their kind. Remove one, and use a refinement`;
      omissions.pause(module, undefined, reason);
    }
}

export function checkChains(translation: Translation, turnedOff: Part[]): void {
  checkComplete(translation, turnedOff);
  checkOrder(translation);
  checkRepeated(translation);
}
