import { fileTypeOf } from "../uri/file-types.ts";

const ABSOLUTE = /^(https?:|ftp:)?\/\/[\w-]+(\.[\w-]+)+(:\d+)?([/?#]|$)/i;
/** Names of vocabularies, which nearly every script library and Flash movie holds. */
const NAMESPACE =
  /^https?:\/\/(www\.)?(w3\.org\/(\d{4}|XML)\/|adobe\.com\/(AS3|\d{4})\/|ns\.adobe\.com\/|schema\.org(\/|$)|purl\.org\/)/;
/** What code, markup, selectors and templates have, and paths hardly ever. */
const NOT_IN_A_PATH = /[\s<>{}[\]()^|*$\\"`;!]|^[^/?]*[:=+,@#&]/;
const WEB_FILE =
  /\.([sx]?html?|php\d?|aspx?|jsp|cfm|cgi|[mc]?js|json|css|xml|rss|txt|csv|vtt|wasm|woff2?|ttf|otf|eot)$/i;

/** Whether a string that is not marked as a link is worth a request. A wrong yes costs a 404, and a wrong no a page. */
export function isLikelyUrl(text: string): boolean {
  if (text.length < 3 || text.length > 2083) return false;
  if (ABSOLUTE.test(text)) return !/[\s<>{}\\"`]/.test(text) && !NAMESPACE.test(text);
  const [path = ""] = text.split(/[?#]/, 1);
  if (NOT_IN_A_PATH.test(path) || /[\s<>{}\\]/.test(text)) return false;
  if (/^(\.\.?)?\/(\.\.\/)*[\p{L}\d_~%-][\p{L}\d_~%/-]/u.test(path)) return true;
  // A bare extension is a piece of a name that the script puts together.
  return /[^/.]\.\w+$/.test(path.slice(-8)) && (WEB_FILE.test(path) || fileTypeOf(path) !== undefined);
}
