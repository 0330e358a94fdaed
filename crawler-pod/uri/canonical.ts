import type { CanonicalRule } from "../../crds/settings/scope.ts";

const WWW = /^(https?:\/\/)www\d*\.(?=[^/]*\/.)/;
const SESSION_PARAMETER = /^(?:(?:jsessionid|phpsessid|sid)=[a-z\d]{32}|aspsessionid[a-z]{8}=[a-z]{24})$/i;
const PATH_SESSION = /;jsessionid=[a-z\d]{32}(?=$|[/;?])/i;
const COLD_FUSION = /(^|&)cfid=[^&]+&cftoken=[^&]+(?:&jsession=[^&]+)?/i;

function changeQuery(url: string, change: (query: string) => string): string {
  const start = url.indexOf("?") + 1;
  return start === 0 ? url : url.slice(0, start) + change(url.slice(start));
}

function withoutSessions(query: string): string {
  return query
    .split("&")
    .filter((parameter) => !SESSION_PARAMETER.test(parameter))
    .join("&");
}

/** Heritrix's rules. A user name and password are never part of a URI here, so none is needed for them. */
export const BUILT_IN_RULES: Record<NonNullable<CanonicalRule["apply"]>, (url: string) => string> = {
  Lowercase: (url) => url.toLowerCase(),
  StripWww: (url) => url.replace(WWW, "$1"),
  StripSessionIds: (url) => changeQuery(url.replace(PATH_SESSION, ""), withoutSessions),
  StripColdFusionIds: (url) => changeQuery(url, (query) => query.replace(COLD_FUSION, "")),
  TidyQuery(url) {
    const tidy = changeQuery(url, (query) => query.replace(/^&|&$/g, ""));
    return tidy.indexOf("?") === tidy.length - 1 ? tidy.slice(0, -1) : tidy;
  },
};
