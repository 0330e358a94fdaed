// These take URLs that `resolveLink` has normalized, and so need no parser: there is no user name, and always a path.

function pathStart(url: string): number {
  return url.indexOf("/", 8);
}

export function originOf(url: string): string {
  return url.slice(0, pathStart(url));
}

/** The path and the query. */
export function targetOf(url: string): string {
  return url.slice(pathStart(url));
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
