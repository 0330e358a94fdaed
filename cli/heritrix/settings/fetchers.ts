import { exactSize, parseSize } from "../../../crds/values/units.ts";
import { SECRET_NAME, textsOf } from "../model/module.ts";
import { Harmless } from "../model/omissions.ts";
import { ANY_LENGTH } from "./heritrix-defaults.ts";
import { putAt } from "./translation.ts";
import {
  bytes,
  count,
  FALSE,
  harmless,
  isFalse,
  isTrue,
  MACHINERY,
  only,
  optional,
  type Reader,
  refused,
  text,
  timeOrNever,
  to,
  type Translator,
  type Translators,
  TRUE,
} from "./translators.ts";

const TRUST = { open: "Open", loose: "Loose", normal: "Normal", strict: "Strict" };

const maxLength: Reader<string | number> = (module, key) => bytes(1)(module, key) || ANY_LENGTH;

const headers: Reader<object> = (module, key) => {
  const lines = textsOf(module.take(key));
  if (!lines.every((line) => line.includes(":"))) module.refuse([key], "each must be a name, a colon and a value");
  return Object.fromEntries(lines.map((line) => line.split(/\s*:\s*(.*)/, 2) as [string, string]));
};

export const hostBandwidth: Translator = (module, key, translation) => {
  const rate = count(module, key) * 1024;
  if (translation.get("politeness.hostBandwidth") === undefined) translation.set("politeness.hostBandwidth", 0);
  translation.setIfLower("politeness.hostBandwidth", rate, exactSize(rate), parseSize);
};

const fetchBandwidth: Translator = (module, key, translation) => {
  if (count(module, key) === 0) return;
  hostBandwidth(module, key, translation);
  throw new Harmless("politeness.hostBandwidth keeps the same rate, by waiting between fetches");
};

/** FTP has limits of its own in Heritrix. */
function forFtp(path: string, read: Reader<unknown>): Translator {
  return (module, key, translation) => {
    const value = read(module, key);
    if (value !== translation.get(path))
      translation.append("refinements", [{ when: { schemes: ["ftp"] }, settings: putAt({}, path, value) }]);
  };
}

const DIGESTS: Translators = {
  "digestcontent sha1content": optional(only(TRUE, "Trawl always takes digests")),
  digestalgorithm: only(/^sha-?1$/i, "Trawl's digests are SHA-1. Check that what reads your archives takes those"),
};

export const DNS: Translators = {
  ...DIGESTS,
  "acceptnondnsresolves disablejavadnsresolves": optional(
    only(FALSE, "Trawl has one way to look hosts up; see fetch.dnsServers"),
  ),
};

export const HTTP: Translators = {
  ...DIGESTS,
  timeoutseconds: to("fetch.timeout", timeOrNever(1000)),
  sotimeoutms: to("fetch.idleTimeout", timeOrNever(1)),
  maxlengthbytes: to("fetch.maxLength", maxLength),
  "fetchbandwidth maxfetchkbsec": fetchBandwidth,
  "trustlevel ssltrustlevel": to("fetch.tls.trust", (module, key) => module.choice([key], TRUST, "Open")),
  acceptheaders: (module, key, translation) => {
    const all = headers(module, key);
    translation.set("fetch.headers", all);
    if (Object.keys(all).some((name) => SECRET_NAME.test(name)))
      throw new Harmless("a header that may be a secret is in the profile. Keep the profile out of Git");
  },
  sendreferer: to("fetch.referer", isTrue),
  ignorecookies: to("fetch.cookies", isFalse),
  "midfetchfilters midfetchdeciderules shouldfetchbodyrule": (module, key, translation) => {
    const decisions = translation.rules.gate(module, [key]);
    if (decisions.some(({ decision }) => decision === "Reject"))
      translation.appendRules("fetch.midFetchRules", decisions);
  },
  sendrange: optional(only(FALSE, "Trawl sends no Range header")),
  sendconnectionclose: optional(only(FALSE, "Trawl keeps connections alive")),
  "usehttp11 usehttp3": harmless("Trawl speaks HTTP/1.1, and HTTP/2 with fetch.http2"),
  usehttp2: to("fetch.http2", isTrue),
  acceptcompression: to("fetch.compression", isTrue),
  "sendifmodifiedsince sendifnonematch": optional(
    only(FALSE, "it needs an earlier crawl: see spec.dedupAgainst and dedup.conditional"),
  ),
  defaultencoding: harmless("Trawl finds a page's encoding as browsers do"),
  usebdbforcookies: MACHINERY,
  "httpbindaddress bindaddress": refused("Trawl cannot choose its own address. Route its traffic, or set fetch.proxy"),
  socksproxyhost: refused("Trawl takes only an HTTP proxy. Set fetch.proxy"),
  socksproxyport: harmless("it is of no use without a SOCKS proxy"),
};

export const COOKIES: Translators = {
  "loadcookiesfromfile cookiesloadfile": refused("Trawl loads no cookies. Put a Cookie in an override's fetch.headers"),
  "savecookiestofile cookiessavefile": harmless("cookies are kept in the crawl's state"),
};

export const FTP: Translators = {
  ...DIGESTS,
  timeoutseconds: forFtp("fetch.timeout", timeOrNever(1000)),
  sotimeoutms: forFtp("fetch.idleTimeout", timeOrNever(1)),
  maxlengthbytes: forFtp("fetch.maxLength", maxLength),
  "fetchbandwidth maxfetchkbsec": forFtp(
    "politeness.hostBandwidth",
    (module, key) => bytes(1024)(module, key) || undefined,
  ),
  connecttimeoutms: MACHINERY,
  extractfromdirs: to("extract.ftpListings", isTrue),
  extractparent: to("extract.ftpParent", isTrue),
  username: (module, key) => {
    // NetarchiveSuite's templates have the word USERNAME there.
    if (!/^(anonymous|ftp|USERNAME)$/.test(text(module, key)))
      module.refuse([key], "Trawl sends a password only to a server that is named. Add each to credentials");
  },
  password: harmless("Trawl logs in to FTP servers as anonymous, unless credentials names them"),
};
