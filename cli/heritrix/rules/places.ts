// The rules that hold for a set of SURT prefixes, hosts or domains.
import { domainOf } from "../../../crawler-pod/uri/partition.ts";
import type { Places } from "../../../crds/settings/conditions.ts";
import { parsePlace } from "../../../crds/values/seeds.ts";
import type { Module } from "../model/module.ts";
import type { Entry } from "../read/lists.ts";
import { anyOf, type Formula, holds } from "./formula.ts";
import type { RuleContext } from "./rule-context.ts";

export type Reach = "underPrefixes" | "onHosts" | "onDomains";

const SURT = /^\w+:\/\/\(([^):]*)/;

function validPlaces(entries: Entry[], { omissions }: RuleContext): string[] {
  return entries.flatMap(({ text, place }) => {
    const written = text.replace(/^\+/, "");
    const parsed = parsePlace(written);
    if (parsed?.kind !== "invalid") return written;
    omissions.add({ place, setting: parsed.fault, reason: "a prefix cannot be read. Mend the line", grave: true });
    return [];
  });
}

function hostOf(place: string): string {
  const labels = SURT.exec(place)?.[1];
  if (labels !== undefined) return labels.split(",").filter(Boolean).reverse().join(".");
  return URL.parse(place.includes("://") ? place : `http://${place}`)?.hostname ?? place;
}

/** Heritrix 3 gives the seed list's + lines to every rule that accepts, and its - lines to every one that rejects. */
function fromSeedList(sign: string | undefined, context: RuleContext): string[] {
  const lines = context.prefixLines.filter(({ text }) => sign && text.startsWith(sign));
  for (const line of lines) context.takenLines.add(line);
  const unsigned = lines.map(({ text, place }) => ({ text: text.slice(1), place }));
  return validPlaces(unsigned, context);
}

/** NetarchiveSuite takes the whole registered domain of a seed that is on a subdomain. */
function widerDomains({ seeds }: RuleContext): string[] {
  const hosts = seeds.map(({ text }) => hostOf(text).replace(/^www\d*\./, ""));
  return [...new Set(hosts.filter((host) => domainOf(host) !== host).map(domainOf))];
}

function placesFormula(sets: [Reach, Places][], alsoVia: boolean): Formula {
  const filled = sets.flatMap(([reach, { seeds, list = [] }]): [Reach, Places][] =>
    seeds || list.length > 0 ? [[reach, { ...(seeds && { seeds }), ...(list.length > 0 && { list }) }]] : [],
  );
  const ofVia = alsoVia ? filled.map(([reach, places]) => holds(reach, { ...places, via: true })) : [];
  return anyOf([...filled.map(([reach, places]) => holds(reach, places)), ...ofVia]);
}

/** `takesPlusLines` is for a class that reads them even where the seeds imply no prefixes. */
export function readPlaces(
  module: Module,
  reach: Reach,
  { rejects = false, alsoVia = false, seedsByDefault = true, takesPlusLines = false },
  context: RuleContext,
): Formula {
  const seeds = module.flag("seedsassurtprefixes", seedsByDefault);
  const via = module.flag("alsocheckvia", false) || alsoVia;
  const sources = [module.take("surtssourcefile"), module.take("surtssource")];
  const entries = sources.flatMap((source) => context.lists.entriesOf(source));
  const list = validPlaces(entries, context);
  const sign = context.version === 3 ? (rejects ? "-" : "+") : seeds || takesPlusLines ? "+" : undefined;
  const lines = fromSeedList(sign, context);
  if (reach === "underPrefixes") return placesFormula([[reach, { seeds, list: list.concat(lines) }]], via);

  const hosts = (context.version === 3 ? list : list.concat(lines)).map(hostOf);
  const prefixes = context.version === 3 ? lines : [];
  const wider = seeds && module.kind === "OnNSDomainsDecideRule" ? widerDomains(context) : [];
  return placesFormula(
    [
      [reach, { seeds, list: hosts }],
      ["underPrefixes", { list: prefixes.concat(wider) }],
    ],
    via,
  );
}
