import type { Conditions, Places } from "../../crds/settings/conditions.ts";
import type { TimeGuard } from "../limits/time-guard.ts";
import { Pattern } from "../patterns/pattern.ts";
import type { Plugins } from "../plugins/plugins.ts";
import type { ScopePrefixes } from "../scope/scope-prefixes.ts";
import type { Reach } from "../scope/seed-prefixes.ts";
import { Subject, type Test } from "../scope/subject.ts";
import { isTranscluded, linkHops, repeatsOver } from "../scope/traps.ts";
import { hopCount, isPrerequisite } from "../uri/crawl-uri.ts";
import { fileTypeOf } from "../uri/file-types.ts";
import { portOf, schemeOf } from "../uri/url-parts.ts";

export interface Tools {
  timeGuard: Pick<TimeGuard, "guard">;
  prefixes: ScopePrefixes;
  plugins: Pick<Plugins, "condition">;
}

type Values = Required<Omit<Conditions, "not">>;
type Makers = { [Name in keyof Values]: (value: Values[Name], tools: Tools, place: string) => Test };

function matching(textOf: (subject: Subject) => string | undefined): Makers["uriMatches"] {
  return (source, { timeGuard }, place) => {
    const pattern = new Pattern(source);
    const timedTest = timeGuard.guard(place, (text: string) => pattern.regex.test(text), String);
    return (subject) => {
      const text = textOf(subject);
      return text === undefined ? undefined : (pattern.quickTest(text) ?? timedTest(text));
    };
  };
}

function inside(reach: Reach): (places: Places, tools: Tools) => Test {
  return (places, { prefixes }) => {
    const sets = prefixes.of(places, reach);
    const covers = (surt: string): boolean => sets.some((set) => set.coversSurt(surt));
    if (!places.via) return ({ surt }) => covers(surt);
    return ({ uri: { via } }) => via !== undefined && covers(new Subject({ url: via, hops: "" }).surt);
  };
}

/** The cheap ones first. */
const MAKERS: Makers = {
  always: () => () => true,
  seed:
    (wanted) =>
    ({ uri }) =>
      (uri.seed ?? false) === wanted,
  prerequisite:
    (wanted) =>
    ({ uri }) =>
      isPrerequisite(uri) === wanted,
  statuses:
    (statuses) =>
    ({ reply }) =>
      reply && statuses.includes(reply.status),
  schemes:
    (schemes: string[]) =>
    ({ uri }) =>
      schemes.includes(schemeOf(uri.url)),
  ports:
    (ports) =>
    ({ uri }) =>
      !uri.url.startsWith("dns:") && ports.includes(portOf(uri.url)),
  hopsOver:
    (most) =>
    ({ uri }) =>
      hopCount(uri.hops) > most,
  linkHopsOver:
    (most) =>
    ({ uri }) =>
      linkHops(uri.hops) > most,
  transcludedWithin:
    (most) =>
    ({ uri }) =>
      isTranscluded(uri.hops, most, most),
  pathDepthOver:
    (most) =>
    ({ segments }) =>
      segments.length > most,
  pathRepeatsOver:
    (most) =>
    ({ segments }) =>
      repeatsOver(segments, most),
  fileTypes:
    (types) =>
    ({ segments }) =>
      types.some((type) => type === fileTypeOf(segments.at(-1) ?? "")),
  timeOfDay:
    ({ from, to }) =>
    ({ time }) => {
      const now = new Date(time).toISOString().slice(11, 16);
      return from < to ? from <= now && now < to : from <= now || now < to;
    },
  underPrefixes: inside("Prefix"),
  onHosts: inside("Host"),
  onDomains: inside("Domain"),
  hopPathMatches: matching(({ uri }) => uri.hops),
  contentTypeMatches: matching(({ reply }) => reply?.mediaType),
  viaMatches: matching(({ uri }) => uri.via ?? ""),
  uriMatches: matching(({ uri }) => uri.url),
  plugin: (name, { plugins }) => plugins.condition(name),
};

const OF_THE_URL = /^(not|decision|always|schemes|ports|pathDepthOver|pathRepeatsOver|fileTypes|uriMatches)$/;

/** Whether they say the same of a URL, however and whenever it is reached. */
export function dependOnUrlAlone(conditions: Conditions): boolean {
  return Object.keys(conditions).every((name) => OF_THE_URL.test(name));
}

function make<Name extends keyof Values>(
  name: Name,
  value: Values[Name] | undefined,
  tools: Tools,
  place: string,
): Test[] {
  return value === undefined ? [] : [MAKERS[name](value, tools, `${place}.${name}`)];
}

/** Conditions that cannot be told never hold, with or without `not`. */
export function compileConditions(conditions: Conditions, tools: Tools, place: string): (subject: Subject) => boolean {
  const tests = (Object.keys(MAKERS) as (keyof Values)[]).flatMap((name) => make(name, conditions[name], tools, place));
  const not = conditions.not ?? false;
  return (subject) => {
    let known = true;
    for (const test of tests) {
      const result = test(subject);
      if (result === false) return not;
      known &&= result === true;
    }
    return known && !not;
  };
}
