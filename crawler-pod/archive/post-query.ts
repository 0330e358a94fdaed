// A POST is indexed as a GET of its URL with the body added to the query. This is how pywb looks one up.
import { isUtf8 } from "node:buffer";
import { unescape } from "node:querystring";

/** pywb cuts a longer one. */
const MAX_QUERY_LENGTH = 4096;
const MAX_DEPTH = 200;
const METHOD = "__wb_method=POST";

export type Field = [name: string, value: string];

/** As Python's `quote_plus`. */
function quoted(text: string): string {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed())
    .replace(/[!'()*]/g, escape)
    .replaceAll("%20", "+");
}

function queryOf(fields: Field[]): string {
  return fields.map((field) => field.map(quoted).join("=")).join("&");
}

/** Each value under its nearest name, or under none. Unset if it is not JSON. */
export function jsonFields(text: string): Field[] | undefined {
  const fieldsOf = (value: unknown, name: string, depth: number): Field[] => {
    if (depth > MAX_DEPTH) return [];
    if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, name, depth + 1));
    if (typeof value !== "object" || value === null) return [[name, String(value)]];
    return Object.entries(value).flatMap(([key, field]) => fieldsOf(field, key, depth + 1));
  };
  try {
    return fieldsOf(JSON.parse(text), "", 0);
  } catch {
    return undefined;
  }
}

/** A name's second use becomes `name.2_`. */
export function numbered(fields: Field[]): Field[] {
  const uses = new Map<string, number>();
  return fields.map(([name, value]) => {
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return [use > 1 ? `${name}.${use}_` : name, value];
  });
}

/** Unset if the type is not that of a body in parts. */
export function formParts(contentType: string, text: string): { field: Field; isFile: boolean }[] | undefined {
  const boundary = /^multipart\/.*boundary="?([^";]+)/i.exec(contentType)?.[1];
  if (boundary === undefined) return undefined;
  return text.split(`--${boundary}`).flatMap((part) => {
    const headEnd = part.indexOf("\r\n\r\n");
    const head = part.slice(0, Math.max(0, headEnd));
    const name = /[; ]name="([^"]*)"/i.exec(head)?.[1];
    return name === undefined ? [] : { field: [name, part.slice(headEnd + 4, -2)], isFile: /filename="/i.test(head) };
  });
}

function wholeQuery(contentType: string, body: Buffer): string {
  const binary = (): string => `__wb_post_data=${body.toString("base64")}`;
  const text = body.toString();
  if (contentType.startsWith("application/x-www-form-urlencoded"))
    return isUtf8(body) ? unescape(text.replaceAll("+", " ")) : binary();
  const parts = formParts(contentType, text);
  if (parts) return queryOf(parts.map(({ field }) => field));
  if (!/^(application\/json|text\/plain)/.test(contentType)) return binary();
  const fields = jsonFields(text)?.filter(([name]) => name);
  if (fields) return queryOf(numbered(fields));
  return contentType.startsWith("text/") ? binary() : "";
}

/** The `requestBody` of a POST's index line. That of a form is not escaped. */
export function postQuery(contentType: string, body: Buffer): string {
  const whole = body.length === 0 ? "" : wholeQuery(contentType, body);
  // Python counts code points.
  return Array.from(whole.slice(0, 2 * MAX_QUERY_LENGTH))
    .slice(0, MAX_QUERY_LENGTH)
    .join("");
}

/** The URL whose index key a POST has. pywb reads it as any other, so it loses its line breaks and what follows a #. */
export function postUrl(url: string, query: string): string {
  const read = query
    .replace(/(?<![ \t-\r])[ \t-\r]+$|[\t\r\n]/g, "")
    .replace(/#.*/s, "")
    .toWellFormed()
    .replace(/[^!-~]+/g, encodeURI);
  return `${url}${url.includes("?") ? "&" : "?"}${METHOD}${query && "&"}${read}`;
}
