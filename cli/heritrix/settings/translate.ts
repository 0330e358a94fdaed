// Translates a job's modules, so that each of their settings is either carried over or listed.
import { InputError } from "../../../crds/values/input-error.ts";
import { type Module, modulesOf } from "../model/module.ts";
import { GATES } from "../rules/decide-rules.ts";
import { translateCanonicalization } from "./canonicalization.ts";
import { translateCredentials } from "./credentials.ts";
import { translateExtractors } from "./extractors.ts";
import { HERITRIX_DEFAULTS } from "./heritrix-defaults.ts";
import { translatorFor } from "./properties.ts";
import { translateQueues } from "./queues.ts";
import { translateRobots } from "./robots.ts";
import { translateScope } from "./scope.ts";
import { readSeeds } from "./seeds.ts";
import { type Part, type Shared, Translation } from "./translation.ts";
import { Wiring } from "./wiring.ts";
import { translateWriters } from "./writers.ts";

function translateProperties({ module, role }: Pick<Part, "module" | "role">, translation: Translation): void {
  for (const [key, property] of module.properties) {
    if (property.used) continue;
    const translator = translatorFor(role, key);
    translation.carry(module, key, () => {
      for (const inner of modulesOf(property.value)) inner.used = true;
      if (translator) return translator(module, key, translation);
      if (!GATES.includes(key))
        throw new InputError("Trawl does not know this property. Check whether the crawl needs it");
      if (translation.rules.gate(module, [key]).some(({ decision }) => decision === "Reject"))
        throw new InputError("Trawl applies no rules at this point. Use scope.rules or a refinement");
    });
  }
}

/** FTP's limits are compared with HTTP's, and the first writer's settings win, so those come last. */
function inOrderOfReading(parts: Part[]): Part[] {
  const withRole = (wanted: string): Part[] => parts.filter(({ role }) => role === wanted);
  const others = parts.filter(({ role }) => role !== "ftp" && role !== "writer");
  return [...others, ...withRole("ftp"), ...withRole("writer").reverse()];
}

/** For the rules that have been read so far. */
export function translateRuleProperties(translation: Translation): void {
  for (const module of translation.rulesRead) translateProperties({ module, role: "rule" }, translation);
}

export function translate(tops: Module[], shared: Shared): Translation {
  const wiring = new Wiring(shared.omissions);
  wiring.follow(tops, shared.version);
  const translation = new Translation(shared, wiring.parts, HERITRIX_DEFAULTS);
  readSeeds(translation);
  translateScope(tops, translation);
  translateCanonicalization(translation);
  translateQueues(translation);
  translateRobots(translation);
  translateCredentials(translation);
  translateExtractors(translation);
  translateWriters(translation);
  for (const part of inOrderOfReading(wiring.parts)) translateProperties(part, translation);
  translateRuleProperties(translation);
  return translation;
}
