// Translates a job's modules, so that each of their settings is either carried over or listed.
import { InputError } from "../../../crds/values/input-error.ts";
import { type Module, modulesOf } from "../model/module.ts";
import { GATES } from "../rules/decide-rules.ts";
import { translateCanonicalization } from "./canonicalization.ts";
import { checkChains } from "./chains.ts";
import { translateCredentials } from "./credentials.ts";
import { translateExtractors } from "./extractors.ts";
import { HERITRIX_DEFAULTS } from "./heritrix-defaults.ts";
import { translatorFor } from "./properties.ts";
import { translateQueues } from "./queues.ts";
import { translateRobots } from "./robots.ts";
import { translateScope } from "./scope.ts";
import { readSeeds } from "./seeds.ts";
import { type Fields, type Part, type Shared, Translation, valueAt } from "./translation.ts";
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

/** The first writer's settings hold for all, but a record is written if any writer would write it. */
function translateWriterProperties(translation: Translation): void {
  const { settings } = translation;
  const start = settings.output;
  const outputs = translation.withRole("writer").map((part) => {
    settings.output = structuredClone(start);
    translateProperties(part, translation);
    return { isWarc: part.kind.includes("WARC"), output: settings.output as Fields };
  });
  settings.output = outputs[0]?.output ?? start;
  for (const path of ["warc.requests", "warc.metadata"]) {
    const wanted = outputs.filter(({ isWarc }) => isWarc).map(({ output }) => valueAt(output, path));
    if (wanted.includes(false))
      translation.set(
        `output.${path}`,
        wanted.some((one) => one !== false),
      );
  }
}

function translateAllProperties(translation: Translation): void {
  for (const { module } of translation.withRole("runtimeLimit"))
    if (!module.peek("runtimesec") && !module.peek("runtimeseconds"))
      module.set("runtimeSeconds", "86400", module.place);
  const others = translation.parts.filter(({ role }) => role !== "ftp" && role !== "writer");
  // FTP's limits are compared with HTTP's.
  for (const part of [...others, ...translation.withRole("ftp")]) translateProperties(part, translation);
  translateWriterProperties(translation);
}

/** For the rules that have been read so far. */
export function translateRuleProperties(translation: Translation): void {
  for (const module of translation.rulesRead) translateProperties({ module, role: "rule" }, translation);
}

export function translate(tops: Module[], shared: Shared): Translation {
  const wiring = new Wiring(shared.omissions);
  wiring.follow(tops, shared.version);
  const translation = new Translation(shared, wiring.parts, HERITRIX_DEFAULTS);
  checkChains(translation, wiring.turnedOff);
  readSeeds(translation);
  translateScope(tops, translation);
  translateCanonicalization(translation);
  translateQueues(translation);
  translateRobots(translation);
  translateCredentials(translation);
  translateExtractors(translation);
  translateWriters(translation);
  translateAllProperties(translation);
  translateRuleProperties(translation);
  return translation;
}
