import { InputError } from "../../../crds/values/input-error.ts";
import { keyOf, Module, textsOf } from "../model/module.ts";
import type { Part, Translation } from "./translation.ts";

/** By a policy's name or its class, as `keyOf` spells them. */
const POLICIES: Record<string, string> = {
  obey: "Obey",
  classic: "Obey",
  robotstxtonly: "Obey",
  ignore: "Ignore",
  custom: "Custom",
  mostfavored: "MostFavored",
  mostfavoredset: "MostFavoredSet",
};

const UNKNOWN_POLICY = "the job has no robots policy of that name that Trawl knows. Set robots.policy";

function setPolicy(name: string, translation: Translation): void {
  if (!Object.hasOwn(POLICIES, keyOf(name))) throw new InputError(UNKNOWN_POLICY);
  translation.set("robots.policy", POLICIES[keyOf(name)]);
  if (keyOf(name) === "robotstxtonly") translation.set("robots.metaTags", false);
}

/** Of Heritrix 1's one module, or of a policy bean of Heritrix 3. */
function translatePolicy({ module, kind }: Part, translation: Translation): void {
  const isBean = kind !== "RobotsHonoringPolicy";
  const agents = textsOf(module.take("useragents", "candidateuseragents"));
  const named = isBean ? kind.replace(/(Robots)?Policy$/, "") : (module.text("type") ?? "classic");
  // The bean favours only the robots that it lists, and a set of none leaves the crawler's own rules.
  const favoursSet = isBean ? named === "MostFavored" : keyOf(named) === "mostfavoredset";
  setPolicy(favoursSet ? (agents.length > 0 ? "mostfavoredset" : "obey") : named, translation);
  if (favoursSet && agents.length > 0) translation.set("robots.agents", agents);
  const masquerades = module.flag(isBean ? "shouldmasquerade" : "masquerade", isBean && favoursSet);
  if (masquerades) translation.set("robots.masquerade", true);
  if (!module.flag("obeymetarobotsnofollow", true)) translation.set("robots.metaTags", false);
  const custom = module.take("customrobots");
  if (translation.get("robots.policy") === "Custom")
    translation.set("robots.custom", custom instanceof Module ? translation.lists.textOf(custom).text : (custom ?? ""));
}

export function translateRobots(translation: Translation): void {
  const policies = translation.withRole("robots");
  const apply = (part: Part): void => {
    translation.omissions.attempt(part.module, undefined, () => translatePolicy(part, translation));
    part.module.markUsed("masquerade", "shouldmasquerade", "obeymetarobotsnofollow", "customrobots");
    const type = part.module.properties.get("type");
    if (type) translation.origins.set("robots.policy", [part.module, type]);
  };
  for (const part of policies) if (part.kind === "RobotsHonoringPolicy") apply(part);
  for (const { module } of translation.withRole("metadata"))
    translation.carry(module, "robotspolicyname", () => {
      const name = module.text("robotspolicyname") ?? "";
      const available = module.peek("availablerobotspolicies");
      const listed = available instanceof Module ? available.peek(name) : undefined;
      const chosen = policies.find((part) => (listed ? part.module === listed : part.module.name === name));
      if (chosen) apply(chosen);
      else if (listed || /^(custom|most)/i.test(name)) throw new InputError(UNKNOWN_POLICY);
      else setPolicy(name, translation);
    });
  for (const { module } of policies) {
    if ([...module.properties.values()].every(({ used }) => !used) && module.properties.size > 0) {
      translation.omissions.note(module, undefined, "robotsPolicyName names another policy");
      module.useAll();
    }
  }
  for (const { module } of translation.withRole("preconditions"))
    translation.carry(module, "calculaterobotsonly", () => {
      if (module.flag("calculaterobotsonly", false)) translation.set("robots.policy", "Ignore");
    });
}
