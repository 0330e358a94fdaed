// A POST is indexed as a GET of its URL with the body added to the query. This is how pywb and ReplayWeb.page look one up.

/** pywb cuts a longer one. */
const MAX_QUERY_LENGTH = 4096;
const MAX_DEPTH = 200;
const METHOD = "__wb_method=POST";

/** As Python's `quote_plus`. */
function quoted(text: string): string {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed())
    .replace(/[!'()*]/g, escape)
    .replaceAll("%20", "+");
}

function queryOf(pairs: [string, string][]): string {
  return pairs.map((pair) => pair.map(quoted).join("=")).join("&");
}

/** Each value under its nearest name. A name's second use is `name.2_`. Throws if it is not JSON. */
function jsonQuery(text: string): string {
  const uses = new Map<string, number>();
  const pairs: [string, string][] = [];
  const visit = (value: unknown, name: string, depth: number): void => {
    if (depth > MAX_DEPTH) return;
    if (Array.isArray(value)) return value.forEach((item) => visit(item, name, depth + 1));
    if (typeof value === "object" && value !== null)
      return Object.entries(value).forEach(([key, field]) => visit(field, key, depth + 1));
    if (!name) return;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    pairs.push([use > 1 ? `${name}.${use}_` : name, String(value)]);
  };
  visit(JSON.parse(text), "", 0);
  return queryOf(pairs);
}

function multipartQuery(text: string, boundary: string): string {
  const pairs = text.split(`--${boundary}`).flatMap((part): [string, string][] => {
    const headEnd = part.indexOf("\r\n\r\n");
    const name = /[; ]name="([^"]*)"/i.exec(part.slice(0, Math.max(0, headEnd)))?.[1];
    return name === undefined ? [] : [[name, part.slice(headEnd + 4, -2)]];
  });
  return queryOf(pairs);
}

function wholeQuery(contentType: string, body: Buffer): string {
  const binary = (): string => `__wb_post_data=${body.toString("base64")}`;
  const text = body.toString();
  const boundary = /^multipart\/.*boundary="?([^";]+)/i.exec(contentType)?.[1];
  if (contentType.startsWith("application/x-www-form-urlencoded")) return text;
  if (boundary !== undefined) return multipartQuery(text, boundary);
  if (!/^(application\/json|text\/plain)/.test(contentType)) return binary();
  try {
    return jsonQuery(text);
  } catch {
    return contentType.startsWith("text/") ? binary() : "";
  }
}

export function postQuery(contentType: string, body: Buffer): string {
  return body.length === 0 ? "" : wholeQuery(contentType, body).slice(0, MAX_QUERY_LENGTH);
}

/** The URL whose index key a POST has. */
export function postUrl(url: string, query: string): string {
  return `${url}${url.includes("?") ? "&" : "?"}${METHOD}${query && "&"}${query}`;
}
