import { MAX_URL_LENGTH } from "../../crds/values/seeds.ts";
import { namesFile, namesPage } from "../uri/file-types.ts";

const ABSOLUTE = /^(https?:|ftp:)?\/\/[\w-]+(\.[\w-]+)+(:\d+)?(?=[/?#]|$)/i;
/** Names of vocabularies, which nearly every script library and Flash movie holds, and hosts that are only examples. */
const NO_DOCUMENT =
  /^https?:\/\/(www\.)?(w3\.org\/(\d{4}|XML)\/|adobe\.com\/(AS3|\d{4})\/|ns\.adobe\.com\/|schema\.org(\/|$)|purl\.org\/|json-schema\.org\/draft|schemas\.)/;
const NEVER_IN_A_URL = /[\0-\x1f<>{}\\"`]|%%|^[^?]{0,2083}%[sd]\b/;
/** What code, selectors and templates have. A file's name may have some of it too. */
const ODD_IN_A_PATH = /[\s[\]()^|*$;!]|^[^/?]*[:=+,@#&]|\/:/;
/** With any letters, but not as a sentence, an expression, a glob or a package's name. */
const FILE_IN_A_FOLDER = /^(?:\.{0,2}\/|[\p{L}\d_][\p{L}\d_.~%-]*\/)[^^|*;:]*$/u;
const PROSE = / \/|\/ |[.,!=+] |( \S+){8}/;

function pathIn(reference: string): string {
  return reference.split(/[?#]/, 1)[0] ?? "";
}

/** Whether a reference ends in a name with a usual extension. A bare extension is a piece of a name. */
export function hasFileName(reference: string): boolean {
  const path = pathIn(reference);
  const name = path.slice(path.lastIndexOf("/") + 1);
  return /^[^.]/.test(name) && /[^.\s]\.\w+$/.test(name.slice(-14)) && (namesFile(name) || namesPage(name));
}

export function isAbsolute(reference: string): boolean {
  return ABSOLUTE.test(reference);
}

/** Whether a string that a script is known to request can be a URL at all. */
export function mayBeUrl(text: string): boolean {
  if (text.length === 0 || text.length > MAX_URL_LENGTH || NEVER_IN_A_URL.test(text) || /^[#?]/.test(text))
    return false;
  const hasSubstance = text === "/" || /[\p{L}\d]/u.test(text.replace(/^https?:/, ""));
  return hasSubstance && (!text.includes(" ") || hasFileName(text));
}

/** Whether a string that is not marked as a link is worth a request. A wrong yes costs a 404, and a wrong no a page. */
export function isLikelyUrl(text: string): boolean {
  if (text.length < 3 || text.length > MAX_URL_LENGTH || NEVER_IN_A_URL.test(text)) return false;
  const origin = ABSOLUTE.exec(text)?.[0] ?? "";
  const path = pathIn(text.slice(origin.length));
  if (origin && NO_DOCUMENT.test(text)) return false;
  if (origin && !/\s/.test(text)) return true;
  if (/\s/.test(text.slice(origin.length + path.length))) return false;
  if (hasFileName(path)) {
    return !ODD_IN_A_PATH.test(path.replace(/@[\d.]+x\./, ".")) || (FILE_IN_A_FOLDER.test(path) && !PROSE.test(path));
  }
  return !ODD_IN_A_PATH.test(path) && /^(\.\.?)?\/(\.\.\/)*[\p{L}\d_~%-][\p{L}\d_~%/-]/u.test(path);
}
