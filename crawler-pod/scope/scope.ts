import { wholeMatch } from "../../crds/rules.ts";
import type { SeedLine } from "../../crds/seeds.ts";
import type { Settings } from "../../crds/settings.ts";
import { type CrawlUri, hopCount, redirectsInARow } from "../uri/crawl-uri.ts";
import { surtOf } from "../uri/surt.ts";
import { targetOf } from "../uri/url-parts.ts";
import { PrefixSet } from "./prefix-set.ts";
import { excludedPrefixes, includedPrefixes } from "./seed-prefixes.ts";

interface Candidate extends CrawlUri {
  surt: string;
  segments: string[];
}

interface Rule {
  name: string;
  accept: boolean;
  holds(uri: Candidate): boolean;
}

export interface Verdict {
  accept: boolean;
  /** The rule that decided. */
  name: string;
}

const NOT_IN_SCOPE: Verdict = { accept: false, name: "outside the seeds' scope" };

/** Whether the URI hangs off a page by a few embeds and any number of redirects. */
function isTranscluded(hops: string, maxTransHops: number): boolean {
  const tail = hops.slice(hops.lastIndexOf("L") + 1);
  return tail !== "" && tail.replaceAll("R", "").length <= maxTransHops;
}

/** Whether a run of folders comes three times in a row, as in /a/b/a/b/a/b/: the mark of a relative link gone wrong. */
function isPathological(segments: string[]): boolean {
  const folders = segments.length - 1;
  for (let run = 1; run * 3 <= folders; run++) {
    for (let i = run, repeated = 0; i < folders; i++) {
      repeated = segments[i] === segments[i - run] ? repeated + 1 : 0;
      if (repeated === run * 2) return true;
    }
  }
  return false;
}

/** Decides which URIs belong to the crawl. The last rule that holds decides. */
export class Scope {
  private readonly included: PrefixSet;
  private readonly rules: Rule[];

  constructor(settings: Settings["scope"], seeds: SeedLine[], addedPrefixes: string[] = []) {
    this.included = new PrefixSet([...includedPrefixes(seeds, settings.preset), ...addedPrefixes]);
    const excluded = new PrefixSet(excludedPrefixes(seeds));
    const { preset, maxHops, maxTransHops, maxPathDepth, maxRedirects } = settings;
    const accept = (name: string, holds: Rule["holds"]): Rule => ({ name, accept: true, holds });
    const reject = (name: string, holds: Rule["holds"]): Rule => ({ name, accept: false, holds });
    this.rules = [
      accept("the seeds' scope", (uri) => preset === "Broad" || this.included.covers(uri.surt)),
      reject("scope.maxHops", (uri) => hopCount(uri.hops) > maxHops),
      accept("scope.maxTransHops", (uri) => preset !== "None" && isTranscluded(uri.hops, maxTransHops)),
      reject("a repeating path", (uri) => isPathological(uri.segments)),
      reject("scope.maxPathDepth", (uri) => uri.segments.length > maxPathDepth),
      accept("a seed", (uri) => uri.seed === true),
      reject("a - line among the seeds", (uri) => excluded.covers(uri.surt)),
      ...settings.rules.map(({ decision, uriMatches, not = false }, index): Rule => {
        const pattern = wholeMatch(uriMatches);
        const holds = (uri: Candidate): boolean => pattern.test(uri.url) !== not;
        return { name: `scope.rules[${index}]`, accept: decision === "Accept", holds };
      }),
      reject("scope.maxRedirects", (uri) => redirectsInARow(uri.hops) > maxRedirects),
    ];
  }

  decide(uri: CrawlUri): Verdict {
    const [path = ""] = targetOf(uri.url).split("?", 1);
    const candidate = { ...uri, surt: surtOf(uri.url), segments: path.slice(1).split("/") };
    return this.rules.findLast((rule) => rule.holds(candidate)) ?? NOT_IN_SCOPE;
  }

  include(prefix: string): void {
    this.included.add(prefix);
  }
}
