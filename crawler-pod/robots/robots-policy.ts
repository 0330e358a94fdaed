import type { Settings } from "../../crds/settings.ts";
import { ALLOW_ALL, firstAllowed, parseRobots, type RobotsRules, rulesFor } from "./robots-txt.ts";

type Policy = Settings["robots"];

export interface Permission {
  crawlDelayMs?: number;
  /** The robot to pose as. */
  masquerade?: string;
}

const customRules = new WeakMap<Policy, RobotsRules>();

/** Whether the site's own robots.txt decides anything. */
export function obeysSiteRules({ policy }: Policy): boolean {
  return policy !== "Ignore" && policy !== "Custom";
}

function rulesInForce(robots: Policy, site: RobotsRules): RobotsRules {
  if (robots.policy !== "Custom") return obeysSiteRules(robots) ? site : ALLOW_ALL;
  const rules = customRules.get(robots) ?? parseRobots(Buffer.from(robots.custom ?? "")).rules;
  customRules.set(robots, rules);
  return rules;
}

/** On what terms a path and query may be fetched, if at all. The crawler's own rules are always tried first. */
export function permissionFor(
  { robots, identity }: Settings,
  site: RobotsRules,
  target: string,
): Permission | undefined {
  const rules = rulesInForce(robots, site);
  const own = rulesFor(rules, identity.agent);
  const others =
    robots.policy === "MostFavored"
      ? [...rules.agents, rulesFor(rules, "*")]
      : robots.policy === "MostFavoredSet"
        ? robots.agents.map((name) => rulesFor(rules, name))
        : [];
  const agent = firstAllowed(rules, [own, ...others], target);
  const poses = robots.masquerade && agent !== own && agent?.name !== "*";
  return agent && { crawlDelayMs: agent.crawlDelayMs, masquerade: poses ? agent.name : undefined };
}

/** The Crawl-delay for the crawler itself. */
export function ownCrawlDelay({ robots, identity }: Settings, site = ALLOW_ALL): number | undefined {
  return rulesFor(rulesInForce(robots, site), identity.agent).crawlDelayMs;
}
