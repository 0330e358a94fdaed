import type { IncomingHttpHeaders } from "node:http";
import { gzipSync } from "node:zlib";

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

/** A small site under /NAME/, whose seed is its page "". */
export interface Case {
  pages: Record<string, Reply | ((headers: IncomingHttpHeaders) => Reply)>;
  /** The pages that must not be asked for. All others must be archived. */
  untouched?: string[];
}

export const LOGIN = { username: "selftest", password: "for loopback only" };
export const MAX_HOPS = 4;
export const ROBOTS_TXT = "User-agent: *\nDisallow: /Robots/private\nAllow: /Robots/private-but-allowed\n";

const typed = (type: string, body: string | Buffer, headers = {}): Reply => ({
  headers: { "content-type": type, ...headers },
  body,
});
const html = (body: string | Buffer, headers = {}): Reply => typed("text/html", body, headers);
const links = (...targets: string[]): Reply => html(targets.map((target) => `<a href="${target}">link</a>`).join(""));
const leaves = (...names: string[]): Case["pages"] =>
  Object.fromEntries(names.map((name) => [name, typed("text/plain", `This is ${name}`)]));

export const CASES: Record<string, Case> = {
  Html: {
    pages: {
      "": html('<a href="a?x=1&amp;y=2">a</a><img srcset="b.png 2x"><iframe src=c></iframe><a href="with space">d</a>'),
      ...leaves("a?x=1&y=2", "b.png", "c", "with%20space"),
    },
  },
  Css: {
    pages: {
      "": html('<link rel=stylesheet href="a.css">'),
      "a.css": typed("text/css", '@import "b.css"; p { background: url(c.png) }'),
      ...leaves("b.css", "c.png"),
    },
  },
  JavaScript: {
    pages: {
      "": html('<script src="a.js"></script>'),
      "a.js": typed("text/javascript", 'open("/JavaScript/b.html")'),
      ...leaves("b.html"),
    },
  },
  Charset: { pages: { "": html(Buffer.from('\ufeff<a href="café">link</a>', "utf16le")), ...leaves("caf%C3%A9") } },
  Gzip: { pages: { "": html(gzipSync('<a href="a">link</a>'), { "content-encoding": "gzip" }), ...leaves("a") } },
  Redirect: { pages: { "": links("old"), old: { status: 301, headers: { location: "new" } }, ...leaves("new") } },
  Robots: {
    pages: { "": links("private", "private-but-allowed"), ...leaves("private", "private-but-allowed") },
    untouched: ["private"],
  },
  MaxLinkHops: {
    pages: Object.fromEntries(
      Array.from({ length: MAX_HOPS + 2 }, (_, hops) => [hops ? String(hops) : "", links(String(hops + 1))]),
    ),
    untouched: [String(MAX_HOPS + 1)],
  },
  Trap: { pages: { "": links("a/b", "a/a/a/a/b"), ...leaves("a/b", "a/a/a/a/b") }, untouched: ["a/a/a/a/b"] },
  Cookies: {
    pages: {
      "": html('<a href="a">link</a>', { "set-cookie": "seen=1" }),
      a: ({ cookie }) => links(cookie ? "b" : ""),
      ...leaves("b"),
    },
  },
  Auth: {
    pages: {
      "": ({ authorization }) =>
        authorization === `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}`
          ? links("a")
          : { status: 401, headers: { "www-authenticate": 'Basic realm="selftest"' } },
      ...leaves("a"),
    },
  },
};
