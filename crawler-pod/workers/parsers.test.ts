import * as fc from "fast-check";
import { expect, test } from "vitest";
import { mirrorNames } from "../archive/mirror-names.ts";
import { authorization } from "../auth/authorization.ts";
import { parseChallenges } from "../auth/challenges.ts";
import { hiddenFields } from "../auth/login-form.ts";
import { cssLinks } from "../extract/css-links.ts";
import { dashLinks } from "../extract/dash-links.ts";
import { headerLinks, headersSayNofollow } from "../extract/header-links.ts";
import { htmlLinks } from "../extract/html-links.ts";
import { markdownLinks } from "../extract/markdown-links.ts";
import { pageKindOf } from "../extract/page-kind.ts";
import { pdfLinks } from "../extract/pdf-links.ts";
import { playlistLinks } from "../extract/playlist-links.ts";
import { withQuotedStrings } from "../extract/quoted-strings.ts";
import { scriptLinks } from "../extract/script-links.ts";
import { srcsetUrls } from "../extract/srcset.ts";
import { swfLinks } from "../extract/swf-links.ts";
import { listingLinks, textSitemapLinks, universalLinks } from "../extract/text-links.ts";
import { xmlLinks } from "../extract/xml-links.ts";
import { ChunkDecoder } from "../http/chunk-decoder.ts";
import { parseHead } from "../http/reply-head.ts";
import { TIMED_OUT, within } from "../limits/time-limit.ts";
import { firstAllowed, parseRobots } from "../robots/robots-txt.ts";
import { featuresOf } from "../traps/empty-page.ts";
import { phrasesOf } from "../traps/page-text.ts";

const bytes = (text) => Buffer.from(text, "latin1");
const PAGE = { css: true, javascript: true, forms: "All", agent: "trawl", xml: false };
const MARKUP = ["<", ">", '"', "=", " ", "&", "<!--", "<![CDATA[", "</"];

/** Each parser, with the pieces of its syntax. */
const PARSERS = {
  html: [
    (text) => htmlLinks(text, PAGE),
    [
      ...MARKUP,
      "<a href=",
      "<script>",
      "<style>",
      "<svg>",
      "<iframe srcdoc=",
      "<!--[if ",
      "<applet archive=",
      " codebase=",
      " data-src=",
      "<meta name=robots content=",
      "<meta http-equiv=refresh content=",
      "1",
      ",",
    ],
  ],
  xml: [xmlLinks, [...MARKUP, "<urlset>", "<rss>", "<item>", "<loc>", "</loc>", "&lt;", "<?xml-stylesheet ", " href="]],
  css: [cssLinks, ["url(", ")", '"', "\\", "@import", "/*", " ", "(", "a"]],
  script: [scriptLinks, ['"', "'", "`", "\\", "/", ".", "a", "import", "http://", "../", "-"]],
  quoted: [(text) => withQuotedStrings(text, []), ['"', "'", "\\", "/", ".", "a", "import", "http://", "../", "-"]],
  bundle: [
    (text) =>
      scriptLinks(text, {
        url: "http://a.test/js/a.js",
        composes: true,
        markup: (html) => htmlLinks(html, PAGE, 1).links,
      }),
    [
      '"a/b.js"',
      '"<a b=',
      "+",
      "x",
      "(",
      ")",
      "`${",
      "}",
      "{1:",
      "[e]",
      ".concat(",
      ",",
      "path=",
      "?",
      "[1,",
      "url(",
      " 1x",
      '"',
      ".e(1)",
    ],
  ],
  markdown: [
    (text) => markdownLinks(text, () => [], true),
    ["[", "](", ")", "![", "<", "`", "*", "\n", "> ", "- ", "a"],
  ],
  playlist: [
    (text) => playlistLinks(text, "Best"),
    ["#EXT-X-STREAM-INF:", "#EXT-X-MEDIA:", "A=", '"', "{$", "\n", "a"],
  ],
  dash: [
    (text) =>
      dashLinks(`<MPD mediaPresentationDuration="P9Y"><Period><AdaptationSet>${text}`, "http://a.test/", "Best"),
    [
      "<Representation/>",
      "<Period>",
      "<BaseURL>",
      "</",
      '<SegmentTemplate media="$Time$">',
      "<SegmentTimeline>",
      '<S d="1" r="-1"/>',
      "a",
    ],
  ],
  pageText: [
    (text) => featuresOf(phrasesOf(bytes(text)), []),
    ["<", ">", "<script", "<!--", "1", "a", "1a", " ", "?after="],
  ],
  pageKind: [
    (text) => pageKindOf(bytes(text), "http://a.test/"),
    ["<script", ">", "</script", "<iframe ", " src=", " data-a", "<a-", '"', "1", " "],
  ],
  srcset: [srcsetUrls, [",", " ", "(", ")", "a"]],
  pdf: [
    (text) => pdfLinks(bytes(text)),
    ["/URI", "(", ")", "<", "\\", "(http:", ">>stream\n", "endstream", "/ObjStm", "/FlateDecode", " ", "a"],
  ],
  swf: [
    (text) => swfLinks(bytes(`FWS\t\0\0\0\0\0\0\0\0\0${text}`)),
    ["\x3f\x03\xff\xff\xff\x7f", "\xbf\x14\xff\xff\xff\x7f", "\xc0\x09", "\x83", "\0", "\xff", "a.jpg"],
  ],
  universal: [(text) => universalLinks(bytes(text)), ["http://", "www.", ".", "a", "a\0", " "]],
  lists: [(text) => [textSitemapLinks(text), listingLinks(bytes(text))], ["\n", "/", " ", "http://", "\xff"]],
  robots: [
    (text) => {
      const { rules } = parseRobots(bytes(text));
      return firstAllowed(rules, rules.agents, "/aaaa");
    },
    ["User-agent: a\n", "User-agent: *\n", "Disallow: /", "Crawl-delay: 1\n", "Sitemap:", "\n", "*", "a", " ", "%"],
  ],
  head: [
    (text) => {
      const head = parseHead(`HTTP/1.1 302\n${text}`);
      return [headerLinks(head), headersSayNofollow(head, "trawl")];
    },
    ["Link: ", "Refresh: ", "X-Robots-Tag: ", "<", ">", "\n", " ", "1", ",", ";", "a"],
  ],
  chunks: [(text) => new ChunkDecoder().push(bytes(text), () => undefined), ["0", "1", "\r\n", "\n", ";", " ", "f"]],
  challenges: [
    (text) =>
      parseChallenges(text).map((one) =>
        authorization(one, { username: "u", password: "p" }, { method: "GET", target: "/" }, 1),
      ),
    ["Digest ", "algorithm=", "qop=", "=", '"', "\\", ",", " ", "a"],
  ],
  loginForm: [(text) => hiddenFields(text, "p"), [...MARKUP, "<form>", "<input type=hidden name=", "p", "__proto__"]],
};

const piecesOf = (pieces, maxLength) => fc.array(fc.constantFrom(...pieces), { maxLength }).map((all) => all.join(""));

test.each(Object.keys(PARSERS))("%s throws on nothing", async (name) => {
  const [parse, pieces] = PARSERS[name];
  const noise = fc.uint8Array({ maxLength: 8 }).map((some) => Buffer.from(some).toString("latin1"));
  const text = fc.array(fc.oneof(piecesOf(pieces, 6), noise), { maxLength: 12 }).map((all) => all.join(""));
  await fc.assert(
    fc.property(text, (input) => void expect(() => parse(input)).not.toThrow()),
    { seed: 1, numRuns: 2000 },
  );
});

// Linear work on 400 kB takes well under a second, and quadratic work minutes. The limit counts processor time.
const SIZE = 400_000;
const LIMIT_MS = 10_000;

test.each(Object.keys(PARSERS))("%s takes linear time on repeated pieces", async (name) => {
  const [parse, pieces] = PARSERS[name];
  const ends = (start, piece) =>
    within(LIMIT_MS, () => parse(`${start}${piece.repeat(SIZE / piece.length)}x`)) !== TIMED_OUT;
  const examples = pieces.map((piece) => ["", piece]);
  const numRuns = examples.length + Number(process.env.PARSER_RUNS ?? 25);
  await fc.assert(fc.property(piecesOf(pieces, 2), piecesOf(pieces, 3).filter(Boolean), ends), {
    seed: 1,
    numRuns,
    examples,
    endOnFailure: true,
  });
});

test("no URL gives a mirror name that is hidden, too long or leads out of its folder", async () => {
  const path = piecesOf(
    ["/", "%2e", "%2f", "%5c", "%00", "%ff", "%e2%80%ae", "%c3%a9", "?", ".", ":", "nul", "a".repeat(150), " "],
    30,
  );
  const property = fc.property(path, (text) => {
    const names = mirrorNames(new URL(`http://a.test:81/${text}`).href);
    for (const name of names) expect(name).toMatch(/^(?!nul$)[^./\\:\p{C}][^/\\:\p{C}]*$/u);
    expect(Math.max(...names.map((name) => Buffer.byteLength(name)))).toBeLessThanOrEqual(200);
    expect(Buffer.byteLength(names.join("/"))).toBeLessThan(1000);
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
