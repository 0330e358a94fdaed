// These take URLs that `resolveLink` has normalized, and so need no parser: there is no user name, and always a path.

function pathStart(url: string): number {
  return url.indexOf("/", 7 + Number(url[4] === "s"));
}

export function originOf(url: string): string {
  return url.slice(0, pathStart(url));
}

/** The path and the query. */
export function targetOf(url: string): string {
  return url.slice(pathStart(url));
}

export function pathOf(url: string): string {
  const query = url.indexOf("?");
  return url.slice(pathStart(url), query < 0 ? undefined : query);
}

export function schemeOf(url: string): string {
  return url.slice(0, url.indexOf(":"));
}

const DEFAULT_PORTS: Record<string, number> = { http: 80, https: 443, ftp: 21 };

export function portOf(url: string): number {
  return Number(/:(\d+)$/.exec(originOf(url))?.[1] ?? DEFAULT_PORTS[schemeOf(url)]);
}

/** The bytes that percent escapes stand for, one character for each. */
export function unescapeBytes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The host without its port. An IPv6 address keeps its brackets. */
export function hostOf(url: string): string {
  const authority = url.slice(url.indexOf("//") + 2, pathStart(url));
  const colon = authority.lastIndexOf(":");
  return colon < 0 || authority.endsWith("]") ? authority : authority.slice(0, colon);
}

/** The address, if the host is one and not a name. */
export function literalAddress(host: string): string | undefined {
  if (host.startsWith("[")) return host.slice(1, -1);
  return /^[\d.]+$/.test(host) ? host : undefined;
}

export function withoutWww(host: string): string {
  return host.replace(/^(?:www\d*\.)+/, "");
}

/** The same URL with its `www.` taken away, or with one added. */
export function wwwTwinOf(url: string): string {
  return url.replace(/:\/\/(www\.)?/, (_, www?: string) => (www ? "://" : "://www."));
}
