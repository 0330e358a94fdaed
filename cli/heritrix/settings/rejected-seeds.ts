// Heritrix fetches a listed seed without asking the scope, unless it checks each URI again. Trawl's rules can reject one.
import { compileConditions, type Tools } from "../../../crawler-pod/rules/conditions.ts";
import { decideScope } from "../../../crawler-pod/scope/scope.ts";
import { ScopePrefixes } from "../../../crawler-pod/scope/scope-prefixes.ts";
import { Subject } from "../../../crawler-pod/scope/subject.ts";
import { seedUrl } from "../../../crawler-pod/uri/resolve-link.ts";
import { settingsSchema } from "../../../crds/settings.ts";
import type { Rule } from "../../../crds/settings/conditions.ts";
import { parseSeedLine, type SeedLine } from "../../../crds/values/seeds.ts";
import type { Entry } from "../read/lists.ts";
import type { Translation } from "./translation.ts";

/** The empty hop path leaves out seeds that came from a redirect. */
export const ACCEPT_LISTED_SEEDS: Rule = { decision: "Accept", seed: true, hopPathMatches: "" };
const MAX_LISTED = 20;
/** A job may have thousands of patterns, and millions of seeds. */
const MAX_CHECKED = 2000;

function seedLine(text: string): SeedLine[] {
  const line = parseSeedLine(text);
  return line && line.kind !== "invalid" ? [line] : [];
}

function rejectedSeeds({ settings, seeds, scopeLines }: Translation): Entry[] {
  const { scope } = settingsSchema.parse(settings);
  const lines = [...seeds.map(({ text }) => text), ...scopeLines].flatMap(seedLine);
  const prefixes = new ScopePrefixes({ seeds: lines, contents: {} }, scope, []);
  // The patterns and the seeds are both the user's own, so they need no time limit.
  const tools: Tools = { prefixes, timeGuard: { guard: (_, step) => step }, plugins: { condition: () => () => false } };
  const rules = scope.rules.map((rule) => ({ rule, holds: compileConditions(rule, tools, "") }));
  return seeds.slice(0, MAX_CHECKED).filter((_, index) => {
    const subject = new Subject({ url: seedUrl(lines[index]?.target ?? ""), hops: "", seed: true });
    const { rule } = rules.findLast(({ holds }) => holds(subject)) ?? {};
    return !decideScope(subject, scope, prefixes, () => rule && { accept: rule.decision === "Accept", name: "" })
      .accept;
  });
}

export function keepRejectedSeeds(translation: Translation): void {
  let rejected = rejectedSeeds(translation);
  const hasRejections =
    translation.get("scope.rules") !== undefined || translation.scopeLines.some((line) => line.startsWith("-"));
  const mayReject = translation.seeds.length > MAX_CHECKED && hasRejections;
  if ((rejected.length > 0 || mayReject) && !translation.get("scope.recheck")) {
    translation.append("scope.rules", [ACCEPT_LISTED_SEEDS]);
    translation.appendRules("scope.rules", translation.blocks);
    rejected = rejectedSeeds(translation);
  }
  const grave = rejected.length === Math.min(translation.seeds.length, MAX_CHECKED);
  const reason = `the job's own rules reject ${grave ? "every seed" : "some of its seeds"}. \`trawl explain\` names the rule`;
  for (const { text, place } of rejected.slice(0, MAX_LISTED))
    translation.omissions.add({ place, setting: text.slice(0, 120), reason, grave });
}
