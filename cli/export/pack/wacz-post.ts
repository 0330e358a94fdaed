// ReplayWeb.page makes a query of a POST's body much as pywb does, but by enough other rules to miss pywb's.
import { formParts, jsonFields, numbered } from "../../../crawler-pod/archive/post-query.ts";
import type { Posted } from "../../archive/posted.ts";

function escapedQuery({ contentType, body }: Posted): string {
  const [type] = contentType.split(";");
  const text = body.toString();
  if (type === "application/x-www-form-urlencoded") return text;
  // So all texts that are not JSON have one key.
  if (type === "application/json" || type === "text/plain")
    return new URLSearchParams(numbered(jsonFields(text)?.filter(([, value]) => value) ?? [])).toString();
  if (type !== "multipart/form-data")
    return `__wb_post_data=${/[^\0-\xff]/.test(text) ? "" : Buffer.from(text, "latin1").toString("base64")}`;
  const query = new URLSearchParams();
  for (const { field, isFile } of formParts(contentType, text) ?? []) {
    const [name, value] = field;
    if (!isFile && value.trim()) query.set(name, /.*/.exec(value.trimEnd())?.[0] ?? "");
  }
  return query.toString();
}

/** The `requestBody` of a WACZ's index line. A % stays escaped, since ReplayWeb.page decodes the whole once more. */
export function waczPostQuery(posted: Posted): string {
  try {
    return decodeURI(escapedQuery(posted).replaceAll("%25", "%2525"));
  } catch {
    return "";
  }
}

export function waczPostUrl(url: string, query: string): string {
  return `${url}${url.includes("?") ? "&" : "?"}__wb_method=POST&${query}`;
}
