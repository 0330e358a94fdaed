import { literalAddress } from "./url-parts.ts";

const PARTS = /^([a-z]+):\/\/(?:[^/?#@]*@)?(\[[^\]]*\]|[^/?#:]*)(:\d+)?(.*)$/s;

/** The start of a SURT, open at the end so that it is also a prefix of every subdomain's. */
export function surtOfHost(host: string, scheme = "http"): string {
  return `${scheme}://(${literalAddress(host) ? host : `${host.split(".").reverse().join(",")},`}`;
}

/** `https://www.a.test:81/x` becomes `http://(test,a,www,:81)/x`: scopes treat http and https alike. */
export function surtOf(url: string): string {
  const [, scheme, host, port = "", rest] = PARTS.exec(url) ?? [];
  return host === undefined ? url : `${surtOfHost(host, scheme === "https" ? "http" : scheme)}${port})${rest}`;
}

/** The SURT of a URL's `wwwTwinOf`. */
export function twinSurt(surt: string): string {
  const hostEnd = surt.lastIndexOf(",", surt.indexOf(")")) + 1;
  const host = surt.slice(0, hostEnd);
  return (host.endsWith(",www,") ? host.slice(0, -4) : `${host}www,`) + surt.slice(hostEnd);
}
