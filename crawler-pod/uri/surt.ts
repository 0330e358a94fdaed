import { hostOf, literalAddress, originOf, targetOf } from "./url-parts.ts";

/** The start of a SURT, open at the end so that it is also a prefix of every subdomain's. */
export function surtOfHost(host: string): string {
  return `http://(${literalAddress(host) ? host : `${host.split(".").reverse().join(",")},`}`;
}

/** `https://www.a.test:81/x` becomes `http://(test,a,www,:81)/x`: scopes treat both schemes alike. */
export function surtOf(url: string): string {
  const host = hostOf(url);
  const port = originOf(url).slice(url.indexOf("//") + 2 + host.length);
  return `${surtOfHost(host)}${port})${targetOf(url)}`;
}
