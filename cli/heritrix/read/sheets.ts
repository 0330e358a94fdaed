// Where the sheets of Heritrix 3 apply.
import type { Overlay } from "../model/configuration.ts";
import { itemsOf, Module, textsOf } from "../model/module.ts";
import type { Omissions } from "../model/omissions.ts";

const SURT_PREFIX = /^\w+:\/\/\(((?:[\w-]+,)*)(.*)$/;

export function isAssociation({ kind }: Module): boolean {
  return kind.endsWith("SheetAssociation");
}

/** A prefix that ends after a whole label is a domain. Any other is a refinement within its domain, if it has one. */
function reachOf(prefix: string): Pick<Overlay, "domain" | "limits"> {
  const [, labels = "", rest] = SURT_PREFIX.exec(prefix) ?? [];
  const domain = labels.split(",").filter(Boolean).reverse().join(".") || undefined;
  return { domain, limits: domain && rest === "" ? [] : [{ kind: "prefix", prefix }] };
}

function sheetsOf(association: Module, known: Set<string>, omissions: Omissions): string[] {
  const sheets = textsOf(association.take("targetsheetnames"));
  for (const name of sheets.filter((one) => !known.has(one)))
    omissions.pause(association, undefined, `there is no sheet named ${name}. Mend the name or remove it`);
  return sheets.filter((name) => known.has(name));
}

/** As in Heritrix, a longer prefix wins over a shorter one, and a rule over both. */
export function overlaysOf(modules: Module[], omissions: Omissions): Overlay[] {
  const known = new Set(modules.filter((module) => module.peek("map") !== undefined).map(({ name }) => name));
  const byPrefix = new Map<string, { place: string; sheets: string[] }>();
  const ruled: [order: number, Overlay][] = [];
  const add = (association: Module): void => {
    const { place, className } = association;
    const sheets = sheetsOf(association, known, omissions);
    const [rule] = itemsOf(association.take("rules"));
    const order = association.number("order") ?? 0;
    if (rule instanceof Module) ruled.push([order, { place, limits: [{ kind: "rule", rule }], sheets, inherited: [] }]);
    for (const written of textsOf(association.take("surtprefixes"))) {
      const prefix = written.replace(/^https/, "http");
      if (SURT_PREFIX.test(prefix))
        byPrefix.set(prefix, { place, sheets: [...(byPrefix.get(prefix)?.sheets ?? []), ...sheets] });
      else {
        const reason = "it is no SURT prefix, so Heritrix applied no sheet there. Write it as http://(org,example,";
        omissions.add({ place, setting: written, reason, grave: false });
      }
    }
    const isPlain = [...association.properties.values()].every(({ used }) => used);
    if (!isPlain || !/^org\.archive\.([\w.]+\.)?(SurtPrefixes|DecideRuled)SheetAssociation$/.test(className))
      omissions.pause(association, undefined, "it is read by its prefixes or rules alone. Check what else it does");
  };
  for (const association of modules.filter(isAssociation))
    omissions.attempt(association, undefined, () => add(association));

  const prefixed = [...byPrefix]
    .sort(([a], [b]) => a.length - b.length)
    .map(([prefix, { place, sheets }]): Overlay => {
      const shorter = Array.from(prefix, (_, length) => byPrefix.get(prefix.slice(0, length))?.sheets ?? []);
      return { place, ...reachOf(prefix), sheets, inherited: shorter.flat() };
    });
  return [...prefixed, ...ruled.sort(([a], [b]) => a - b).map(([, overlay]) => overlay)];
}
