// In Heritrix a queue is what has a delay and a budget. A job's policy makes that a host or a domain.
import { InputError } from "../../../crds/values/input-error.ts";
import { exactSize, parseSize } from "../../../crds/values/units.ts";
import { identityOf, unknownClass } from "../model/identify.ts";
import { Module } from "../model/module.ts";
import { Harmless } from "../model/omissions.ts";
import type { Translation } from "./translation.ts";

const BY_DOMAIN = /^(AssignmentLevel|TopmostAssigned)Surt/;

interface Queues {
  holder: "perHost" | "perDomain";
  /** Why a quota on a queue is none on its host or domain, if it is not. */
  doubt?: string;
}

/** Heritrix 3 has a bean for a policy, and Heritrix 1 the name of its class. */
function policyOf(role: "queuePolicy" | "costPolicy", key: string, translation: Translation): Module | undefined {
  let policy = translation.withRole(role)[0]?.module;
  for (const { module } of translation.withRole("frontier"))
    translation.carry(module, key, () => {
      const value = module.take(key);
      if (typeof value !== "string") return;
      policy = new Module(key, value.trim(), module.place);
      const identity = identityOf(policy);
      if (identity?.role !== role || identity.origin === "guessed") throw unknownClass(policy);
    });
  return policy;
}

function readQueues(translation: Translation): Queues {
  const policy = policyOf("queuePolicy", "queueassignmentpolicy", translation);
  const byDomain = BY_DOMAIN.test((policy && identityOf(policy)?.kind) ?? "");
  const queues: Queues = { holder: byDomain ? "perDomain" : "perHost" };
  if (byDomain) {
    translation.job.partitionBy = "Domain";
    translation.set("politeness.byDomain", true);
  }
  if (policy?.kind.startsWith("SeedUri")) queues.doubt = "it counts a page's embeds towards the domain of its seed";
  for (const { module } of translation.withRole("queuePolicy", "frontier")) {
    translation.carry(module, "forcequeueassignment", () => {
      throw new InputError("these hosts share a queue, with one delay and one budget. See politeness.byDomain");
    });
    translation.carry(module, "parallelqueues", () => {
      if (module.number("parallelqueues") === 1) return;
      queues.doubt = "each of a host's parallel queues has it";
      throw new Harmless("Trawl sends a host one request at a time, which is slower");
    });
  }
  return queues;
}

/** Heritrix's -1 and Trawl's 0 are no limit. Where several hold, the lowest is met first. */
function setQuota(queues: Queues, module: Module, key: string, translation: Translation): void {
  const most = module.number(key) ?? -1;
  if (most < 0) return;
  if (most === 0) throw new InputError("it lets nothing be fetched, but to Trawl 0 is no limit. Use a Reject rule");
  if (key.includes("novel")) throw new InputError("Trawl's quotas count duplicates too. See quotas");
  if (key.endsWith("kb"))
    translation.setIfLower(`quotas.${queues.holder}.bytes`, most * 1024, exactSize(most * 1024), parseSize);
  else translation.setIfLower(`quotas.${queues.holder}.documents`, most, most, Number);
  if (queues.doubt) throw new InputError(`it is quotas.${queues.holder} here, but ${queues.doubt}. Check its value`);
}

function setBudget(queues: Queues, frontier: Module, cost: string, translation: Translation): void {
  if (cost.startsWith("Zero")) return;
  setQuota(queues, frontier, "queuetotalbudget", translation);
  if (!cost.startsWith("Unit") && (frontier.number("queuetotalbudget") ?? -1) >= 0)
    throw new InputError("Trawl counts documents, and this job has another cost policy. Check the quota");
}

/** By default the frontier counts for each override, or for the whole job. */
function setMaxDocs(frontier: Module, translation: Translation): void {
  if ((frontier.number("maxdocs") ?? 0) <= 0) return;
  const holders = { perhost: "perHost", perdomain: "perDomain", peroverride: undefined } as const;
  const holder = frontier.choice(["countermode"], holders, undefined);
  if (!holder) throw new InputError("it counts for each override. Set quotas or limits.documents");
  if (holder === "perDomain") translation.job.partitionBy = "Domain";
  setQuota({ holder }, frontier, "maxdocs", translation);
}

export function translateQueues(translation: Translation): void {
  const queues = readQueues(translation);
  const cost = policyOf("costPolicy", "costpolicy", translation)?.kind ?? "Unit";
  for (const { module } of translation.withRole("frontier")) {
    translation.carry(module, "queuetotalbudget", () => setBudget(queues, module, cost, translation));
    translation.carry(module, "maxdocs", () => setMaxDocs(module, translation));
    module.markUsed("countermode");
  }
  for (const { module } of translation.withRole("quota"))
    for (const key of module.properties.keys()) {
      const [, of] =
        /^(host|server|group)max(fetch(successes|responses)|(success|all|novel)kb|novelurls)$/.exec(key) ?? [];
      const counted: Queues = of === "group" ? queues : { holder: "perHost" };
      if (of) translation.carry(module, key, () => setQuota(counted, module, key, translation));
    }
}
