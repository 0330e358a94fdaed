import type { Settings } from "../../crds/settings.ts";
import { hopCount, redirectsInARow } from "../uri/crawl-uri.ts";
import type { ScopePrefixes } from "./scope-prefixes.ts";
import type { Subject } from "./subject.ts";
import { isTranscluded, repeatsOver } from "./traps.ts";

export interface Verdict {
  accept: boolean;
  /** The rule that decided. */
  name: string;
}

const accept = (name: string): Verdict => ({ accept: true, name });
const reject = (name: string): Verdict => ({ accept: false, name });

/** Whether a URI belongs to the crawl. The last rule that holds decides, so they are asked from the last. */
export function decideScope(
  subject: Subject,
  scope: Settings["scope"],
  prefixes: ScopePrefixes,
  userRules: () => Verdict | undefined,
): Verdict {
  const { uri, surt, segments } = subject;
  if (redirectsInARow(uri.hops) > scope.maxRedirects) return reject("scope.maxRedirects");
  const ruling = userRules();
  if (ruling) return ruling;
  if (prefixes.excluded.coversSurt(surt)) return reject("a - line among the seeds");
  if (uri.seed) return accept("a seed");
  if (segments.length > scope.maxPathDepth) return reject("scope.maxPathDepth");
  if (repeatsOver(segments, scope.maxPathRepeats)) return reject("scope.maxPathRepeats");
  if (scope.preset !== "None" && isTranscluded(uri.hops, scope.maxTransHops, scope.maxSpeculativeHops)) {
    return accept("scope.maxTransHops");
  }
  if (hopCount(uri.hops) > scope.maxHops) return reject("scope.maxHops");
  const covered = scope.preset === "Broad" || prefixes.included.some((set) => set.coversSurt(surt));
  return { accept: covered, name: "scope.preset" };
}
