import type { CanonicalRule } from "../../crds/settings/scope.ts";

const WWW = /^(https?:\/\/)www\d*\.(?=[^/]*\/.)/;
/** Only names that server software has taken for itself. A site's own `sessionid` may be a parliament's sitting. */
const SESSION_NAME =
  "jsessionid|phpsessid|aspsessionid[a-z]{8}|asp\\.net_sessionid|cgisessid|oscsid|xtcsid|zenid|cakephp";
/** `sid` is also a story's id, so there the length decides. */
const SESSION_PARAMETER = new RegExp(`^(?:amp;)?(?:(?:${SESSION_NAME})=.{8,}|sid=[a-z\\d]{32})$`, "i");
const PATH_SESSION = new RegExp(`(?:;|%3B)(?:${SESSION_NAME})(?:=|%3D)[^/;?&]{8,}`, "gi");
/** ASP.NET without cookies: a folder such as `(S(id))` or `(X(1)S(id))`, and in its first version `(id)`. */
const FOLDER_SESSION = /\/\((?:(?:[a-z]\([\w-]+\))+|[a-z0-5]{24})\)(?=\/)/i;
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

/** Heritrix's rules, with more forms of session ids. A user name and password are never part of a URI here, so none is needed for them. */
export const BUILT_IN_RULES: Record<NonNullable<CanonicalRule["apply"]>, (url: string) => string> = {
  Lowercase: (url) => url.toLowerCase(),
  StripWww: (url) => url.replace(WWW, "$1"),
  StripSessionIds: (url) => changeQuery(url.replace(PATH_SESSION, "").replace(FOLDER_SESSION, ""), withoutSessions),
  StripColdFusionIds: (url) => changeQuery(url, (query) => query.replace(COLD_FUSION, "")),
  TidyQuery(url) {
    const tidy = changeQuery(url, (query) => query.replace(/^&|&$/g, ""));
    return tidy.indexOf("?") === tidy.length - 1 ? tidy.slice(0, -1) : tidy;
  },
};
