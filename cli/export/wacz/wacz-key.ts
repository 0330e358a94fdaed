/**
 * The key under which ReplayWeb.page looks a URL up in a WACZ. Unlike pywb's, it leaves escapes, empty path segments,
 * a final slash and session ids as they are, and it sorts a query's arguments as whole strings.
 */
export function waczKey(url: string): string {
  const parsed = /^https?:/.test(url) ? URL.parse(url.toLowerCase()) : null;
  if (!parsed) return url;
  const { hostname, port, pathname, search } = parsed;
  const labels = hostname.replace(/^www\d*\./, "").split(".");
  const query = search && `?${search.slice(1).split("&").sort().join("&")}`;
  return `${labels.reverse().join(",")}${port && `:${port}`})${pathname}${query}`;
}
