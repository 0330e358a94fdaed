const WWW = /^(https?:\/\/)www\d*\.(?=[^/]*\/.)/;
const SESSION_PARAMETER = /^(?:(?:jsessionid|phpsessid|sid)=[a-z\d]{32}|aspsessionid[a-z]{8}=[a-z]{24})$/i;
const PATH_SESSION = /;jsessionid=[a-z\d]{32}(?=$|[/;])/i;
const COLD_FUSION = /(^|&)cfid=[^&]+&cftoken=[^&]+(?:&jsession=[^&]+)?/i;

/**
 * The form under which a URL counts as seen; never the one that is fetched. These are Heritrix's default rules,
 * except that letter case is kept: on most servers /A and /a are two pages.
 */
export function canonicalize(url: string): string {
  const short = url.replace(WWW, "$1");
  const mark = short.indexOf("?");
  const path = (mark < 0 ? short : short.slice(0, mark)).replace(PATH_SESSION, "");
  if (mark < 0) return path;
  const query = short
    .slice(mark + 1)
    .replace(COLD_FUSION, "")
    .split("&")
    .filter((parameter) => !SESSION_PARAMETER.test(parameter))
    .join("&")
    .replace(/^&|&$/g, "");
  return query ? `${path}?${query}` : path;
}
