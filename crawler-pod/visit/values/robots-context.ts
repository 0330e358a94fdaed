import type { Permission } from "../../robots/robots-policy.ts";
import type { RobotsRules } from "../../robots/robots-txt.ts";

/** What robots.txt has to say about a request. */
export interface RobotsContext {
  /** Unset for what needs none: robots.txt itself, and a login. */
  permission?: Permission;
  /** For the Crawl-delay of those. */
  siteRules?: RobotsRules;
}
