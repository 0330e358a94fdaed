import type { Settings, WrittenSettings } from "./settings.ts";
import type { Conditions } from "./settings/conditions.ts";

type Fields = Record<string, unknown>;

/** The job's own settings, an override or a refinement. */
export interface Layer {
  /** Where it is written, below spec.settings. Empty for the job's own. */
  place: string;
  /** Unset for the job's own settings and their refinements. */
  domain?: string;
  /** Set for a refinement. */
  when?: Conditions;
  /** Parsed. Only the job's own have defaults. */
  settings: { [Group in keyof Settings]?: Partial<Settings[Group]> };
}

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function merge(base: unknown, over: unknown, addRules: boolean, field = ""): unknown {
  const addsUp = addRules ? /rules$/i.test(field) : field === "moreRules";
  if (addsUp && Array.isArray(base) && Array.isArray(over)) return [...(base as unknown[]), ...(over as unknown[])];
  if (!isObject(base) || !isObject(over)) return over ?? base;
  // One proxy's password is not for another.
  if (field === "proxy" && base.url && (over.url ?? base.url) !== base.url)
    return { ...base, secretName: undefined, ...over };
  return Object.fromEntries(
    Object.keys({ ...base, ...over }).map((key) => [key, merge(base[key], over[key], addRules, key)]),
  );
}

/** A job over its profile: objects merge; lists and plain values replace, but scope.moreRules add up. */
export function mergeSettings(base: WrittenSettings, over: WrittenSettings = {}): WrittenSettings {
  return merge(base, over, false) as WrittenSettings;
}

/** The same for layers, the first of which must be the job's own, except that all rules add up. */
export function stack(layers: Layer[]): Settings {
  return layers.map(({ settings }): unknown => settings).reduce((base, over) => merge(base, over, true)) as Settings;
}

/** A host and the domains above it, the top level first. */
export function domainsOf(host: string): string[] {
  if (/^(\[.*|[\d.]+)$/.test(host)) return [host];
  return host.split(".").map((_, index, labels) => labels.slice(-1 - index).join("."));
}

/** Where a layer's field is written. */
export function placeIn({ place }: Layer, field: string): string {
  return `${place}${place && "settings."}${field}`;
}

/** Each set of conditions that is written in a layer, with its place. */
export function conditionsIn(layer: Layer): [place: string, conditions: Conditions][] {
  const { scope, fetch, extract, output, plugins = [] } = layer.settings;
  const lists = {
    "scope.rules": scope?.rules,
    "scope.moreRules": scope?.moreRules,
    "fetch.midFetchRules": fetch?.midFetchRules,
    "extract.rules": extract?.rules,
    "output.rules": output?.rules,
  };
  const all: [string, Conditions | undefined][] = [
    [`${layer.place}when`, layer.when],
    ...plugins.map((plugin, index): [string, Conditions | undefined] => [`plugins[${index}].when`, plugin?.when]),
    ...Object.entries(lists).flatMap(([field, rules = []]) =>
      rules.map((rule, index): [string, Conditions] => [placeIn(layer, `${field}[${index}]`), rule]),
    ),
  ];
  return all.filter((entry): entry is [string, Conditions] => entry[1] !== undefined);
}

/** Whether any page may be rendered. */
export function usesBrowser(layers: Layer[]): boolean {
  return layers.some(({ settings }) => (settings.browser?.render ?? "Never") !== "Never");
}
