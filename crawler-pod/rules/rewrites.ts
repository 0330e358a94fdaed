import type { CanonicalRule } from "../../crds/settings/scope.ts";
import { MAX_URL_LENGTH } from "../../crds/values/seeds.ts";
import type { TimeGuard } from "../limits/time-guard.ts";
import { Pattern } from "../patterns/pattern.ts";
import { BUILT_IN_RULES } from "../uri/canonical.ts";

/** Gives undefined if it has failed, which is then alerted. */
export type Rewrite = (url: string) => string | undefined;

export function compileRewrite(
  { apply, match = "", replace = "" }: CanonicalRule,
  timeGuard: TimeGuard,
  place: string,
): Rewrite {
  if (apply) return BUILT_IN_RULES[apply];
  const pattern = new Pattern(match);
  // Heritrix writes a group as ${1}. The store's keys are ASCII.
  const form = replace
    .toWellFormed()
    .replace(/\$\{(\d)\}/g, "$$0$1")
    .replace(/[^!-~]+/g, encodeURI);
  const describe = (url: string): string => url.slice(0, 200);
  const rewrite = (url: string): string => url.replace(pattern.regex, form);
  const timedRewrite = timeGuard.guard(place, rewrite, describe);
  return (url) => {
    if (pattern.cannotMatch(url)) return url;
    const result = pattern.isQuickOn(url) ? rewrite(url) : timedRewrite(url);
    if (result === undefined || result.length <= MAX_URL_LENGTH) return result;
    timeGuard.alert(place, `failed for ${describe(url)}: the result is longer than ${MAX_URL_LENGTH} characters`);
    return undefined;
  };
}
