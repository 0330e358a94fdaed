// Import maps, as the HTML standard has them.
import type { ImportMap } from "../uri/crawl-uri.ts";

type Specifiers = ImportMap[number][1];

/** A map travels with each module of its page. Of a longer one only the prefixes do, since the rest is queued anyway. */
const MAX_CARRIED_LENGTH = 8 << 10;

function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? Object.entries(value) : [];
}

/** Unset for a bare specifier such as `lodash`. */
function asUrl(specifier: string, base: string): string | undefined {
  return URL.parse(specifier, /^\.{0,2}\//.test(specifier) ? base : undefined)?.href;
}

function longestFirst([a]: [string, unknown], [b]: [string, unknown]): number {
  return b.length - a.length;
}

function specifiersOf(written: unknown, base: string): Specifiers {
  return entriesOf(written).map(([specifier, address]) => {
    const url = typeof address === "string" ? asUrl(address, base) : undefined;
    const isValid = url !== undefined && (url.endsWith("/") || !specifier.endsWith("/"));
    return [asUrl(specifier, base) ?? specifier, isValid ? url : null];
  });
}

function parsed(json: string): { imports?: unknown; scopes?: unknown } {
  try {
    return Object.fromEntries(entriesOf(JSON.parse(json)));
  } catch {
    return {};
  }
}

/** A page's maps as one. Where two name the same specifier, the first wins. */
export function parseImportMaps(maps: string[], base: string): ImportMap {
  const scopes = new Map<string, Specifiers[]>();
  for (const { imports, scopes: written } of maps.map(parsed)) {
    const named = entriesOf(written).map(([scope, own]) => [URL.parse(scope, base)?.href, own] as const);
    for (const [scope, own] of [["", imports] as const, ...named]) {
      if (scope === undefined) continue;
      const parts = scopes.get(scope) ?? [];
      parts.push(specifiersOf(own, base));
      scopes.set(scope, parts);
    }
  }
  const merged: ImportMap = Array.from(scopes, ([scope, parts]) => [scope, parts.flat().sort(longestFirst)]);
  return merged.sort(longestFirst);
}

/** The modules that a map names one by one. A script may import any of them by a name that it works out. */
export function mappedModules(map: ImportMap): string[] {
  return map.flatMap(([, specifiers]) =>
    specifiers.flatMap(([specifier, url]) => (!specifier.endsWith("/") && url) || []),
  );
}

export function carriedPart(map: ImportMap): ImportMap | undefined {
  const prefixes: ImportMap = map.map(([scope, all]) => [scope, all.filter(([specifier]) => specifier.endsWith("/"))]);
  return [map, prefixes].find((one) => JSON.stringify(one).length <= MAX_CARRIED_LENGTH);
}

/** The URL that a module at `referrer` imports by a specifier. Unset if a browser would refuse the import. */
export function resolveSpecifier(specifier: string, referrer: string, map: ImportMap = []): string | undefined {
  const url = asUrl(specifier, referrer);
  const wanted = url ?? specifier;
  const matches = (key: string, text: string): boolean => key === text || (key.endsWith("/") && text.startsWith(key));
  for (const [scope, specifiers] of map) {
    if (scope !== "" && !matches(scope, referrer)) continue;
    const [key, address] = specifiers.find(([one]) => matches(one, wanted)) ?? [];
    if (key === undefined) continue;
    if (!address || key === wanted) return address ?? undefined;
    const resolved = URL.parse(wanted.slice(key.length), address)?.href;
    return resolved?.startsWith(address) ? resolved : undefined;
  }
  return url;
}
