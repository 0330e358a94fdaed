import { expect, test } from "vitest";
import { resolveLinks } from "../workers/resolve-links.ts";
import { documentLinks } from "./document-links.ts";
import { parseImportMaps, resolveSpecifier } from "./import-map.ts";

const READING = { extractors: ["html", "css", "javascript"], forms: "Get", agent: "", composes: true };

/** The first place at which each link of a script is looked for. */
function pathsIn(script, page = {}, url = "http://a.test/app/js/main.min.js") {
  const uri = { url, hops: "E", page: { base: "http://a.test/page/", ...page } };
  const found = documentLinks("javascript", Buffer.from(script), "utf-8", READING, uri);
  const { targets } = resolveLinks(uri, [found], { maxLinks: Infinity, ignored: [] });
  return targets.map((target) => decodeURI(target.url).replace("http://a.test", ""));
}

test.each([
  [
    `["/doc/Annual Report (1).pdf", "i/logo@2x.png", "/c/[slug]-1.js"]`,
    ["/doc/Annual Report (1).pdf", "/page/i/logo@2x.png", "/c/[slug]-1.js"],
  ],
  [`a("url(/i/b.png)", "/a.png 1x, /b.png 2x", "/c.jpg|/d.jpg")`, ["/i/b.png", "/a.png", "/b.png", "/c.jpg", "/d.jpg"]],
  [
    String.raw`["/caf\u{e9}.png", '/it\'s.png', "\x2fa\
b.png", "http%3A%2F%2Fb.test%2Fx"]`,
    ["/café.png", "/it's.png", "/ab.png", "http://b.test/x"],
  ],
  [String.raw`({"html": "<a href=\"/s?a=1&amp;b=2\"><img src=i.gif>"})`, ["/s?a=1&b=2", "/page/i.gif"]],
  [
    `/* "/no.png" */ x = /"/; // it's "/no.png"\n y = "/yes.png"; z = a / 2 + "" / "/too.png"`,
    ["/yes.png", "/too.png"],
  ],
  [
    "`<img src=\"/t.png\"> ${f(`/u.png`)}`; '/v' + '/w.png'; '/x.js' + stamp; `/y.css?v=${v}`",
    ["/t.png", "/u.png", "/v/w.png", "/x.js", "/y.css"],
  ],
  [`}}) "unclosed; load('/after.png')\n import("./next.js")`, ["/app/js/next.js", "/after.png"]],
  [
    `fetch("api/list"); x.open("GET", "data"); location.href = "next"; setTimeout("go('/t.html')")`,
    ["/page/api/list", "/page/data", "/page/next", "/t.html"],
  ],
  [
    `export * from "../a.js"; import.meta.resolve("./b"); new URL("c.wasm", import.meta.url)`,
    ["/app/a.js", "/app/js/b", "/app/js/c.wasm"],
  ],
  [
    `require("./a.js"); ({"./src/b.js": function () {}, children: "c.js"}); p === "/d.html"; ["./e", "/f/:id", "text/html", "see a/b.js"]`,
    [],
  ],
  [`"/item/" + id; \`/\${lang}/page\`; name + ".js"; require(["lib/x"])`, ["/app/js/lib/x.js"]],
  [`var cdn = "/static/"; cdn + "a.png"; origin + "/b.png"`, ["/static/", "/static/a.png", "/b.png"]],
])("%s", (script, paths) => expect(pathsIn(script)).toEqual(paths));

test.each([
  [
    "5",
    `n.u=e=>"js/"+(({1:"a"})[e]||e)+"."+({1:"h1",2e3:"h2"})[e]+".js",n.p="/"`,
    ["/app/js/a.h1.js", "/app/js/2000.h2.js"],
  ],
  [
    "4",
    `s.src=c.p+"c/"+({}[e]||e)+"."+{0:"h"}[e]+".js";l="c/"+e+"."+{0:"31d6cfe0",1:"k"}[e]+".css";c.p="/dist/"`,
    ["/dist/c/0.h.js", "/dist/c/1.k.css"],
  ],
  [
    "with no table",
    `r.u=e=>e+"."+r.h()+".js",r.h=()=>"abc1",r.p=t+"../";r.e(7);r.e("src_x")`,
    ["/app/7.abc1.js", "/app/src_x.abc1.js"],
  ],
  [
    "with special cases",
    `r.u=e=>9===e?"js/"+e+"-a.js":"js/"+(5===e?"n":e)+"."+{5:"b"}[e]+".js"`,
    ["/app/js/9-a.js", "/app/js/n.b.js"],
  ],
  ["on another host", `n.u=e=>\`js/\${{1:"a"}[e]}.js\`,n.p="http://cdn.test/"`, ["http://cdn.test/js/a.js"]],
  ["assets", `e.exports=n.p+"js/media/a.svg"`, ["/app/js/media/a.svg"]],
  [
    "as Vite has it",
    `const __vite__mapDeps=(i,m,d=(m.f=["js/a-1.js","./b-2.css"]))=>0`,
    ["/app/js/a-1.js", "/app/js/b-2.css"],
  ],
])("a chunk table: webpack %s", (_, script, paths) => expect(pathsIn(script)).toEqual(paths));

/** All that is tried where guesses are not judged, and so have no other places. */
function unjudgedPaths(kind, text) {
  const uri = { url: "http://a.test/lib/js/a.js", hops: "E", page: { base: "http://a.test/page/" } };
  const found = documentLinks(kind, Buffer.from(text), "utf-8", { ...READING, composes: false }, uri);
  const { targets } = resolveLinks(uri, [found], { maxLinks: Infinity, ignored: [] });
  return targets.map(({ url }) => url.replace("http://a.test", ""));
}

test.each([
  ["javascript", `a = "js/x.js"`, ["/lib/js/x.js", "/page/js/x.js"]],
  ["javascript", `a = "b.png"; import("./c.js"); import "lodash/d.js"`, ["/lib/js/c.js", "/page/b.png"]],
  ["javascript", `__vite__mapDeps(["./b.css"])`, ["/lib/js/b.css", "/page/b.css"]],
  ["javascript", String.raw`/* "\u002fa.png" */ p === "/b.html"; "/item/" + id`, ["/a.png", "/b.html", "/item/"]],
  ["json", `{"title": "a.png"}`, ["/lib/js/a.png"]],
  ["html", `<p onclick="p == 'a.html'"><script>p == "b.html"</script>`, ["/lib/js/a.html", "/lib/js/b.html"]],
  ["html", `<script type="text/template"><p title="a.png"></script>`, ["/lib/js/a.png"]],
])("with no limit on failed guesses, each quoted URL is tried once from the page: %s %s", (kind, text, paths) => {
  expect(unjudgedPaths(kind, text)).toEqual(paths);
});

const chunks = (count) => `n.u=e=>"js/"+{${Array.from({ length: count }, (_, n) => `${n}:"h${n}"`)}}[e]+".js"`;
const templates = (count) => Array.from({ length: count }, (_, n) => `f("p${n}/" + name + ".js")`).join(";");

test.each([
  ["20,000 chunks", "javascript", chunks(20_000), true, undefined],
  ["more chunks", "javascript", chunks(20_001), true, true],
  ["2,000 templates", "javascript", templates(2000), true, undefined],
  ["more templates", "javascript", templates(2001), true, true],
  ["more templates, of which none is wanted", "javascript", templates(2001), false, undefined],
  ["more templates, in a page", "html", `<script>${templates(2001)}</script>`, true, true],
])("a script is marked as cut only past its limits: %s", (_, kind, text, composes, cut) => {
  const uri = { url: "http://a.test/a", hops: "E" };
  expect(documentLinks(kind, Buffer.from(text), "utf-8", { ...READING, composes }, uri).cut).toBe(cut);
});

test("a loader's names are filled in from the page that sets it up", () => {
  const script = "load(`${base}/plugins/${e}/plugin${t}.js`)";
  expect(pathsIn(script, { constants: [["extraPlugins", ["a b"]]] })).toEqual([
    "/app/js/plugins/a/plugin.min.js",
    "/app/js/plugins/b/plugin.min.js",
  ]);
});

test("a long script of data alone gives what a short one does", () => {
  const data = { image: "a.png", title: "no.png", list: [[1, "/b/c"]], "/d.css": "hash", html: '<img src="/e">' };
  const paths = (padding) => pathsIn(`setIndex(${JSON.stringify({ ...data, padding })});`).sort();
  expect([paths(""), paths("x".repeat(1e5))]).toEqual(Array(2).fill(["/b/c", "/d.css", "/e", "/page/a.png"]));
});

test("links after a string of many megabytes are found", () => {
  expect(pathsIn(`a = "${"\\n".repeat(10e6)}"; b = "/after.png"`)).toEqual(["/after.png"]);
});

test.each([
  ["x", "/m.js", "/x.js"],
  ["x/y.js", "/m.js", "/vendor/x/y.js"],
  ["x/deep/y.js", "/m.js", "/deep/y.js"],
  ["x/../../out.js", "/m.js", undefined],
  ["x", "/old/m.js", "/x1.js"],
  ["./a.js", "/m.js", "/a-hash.js"],
  ["./b.js", "/m.js", "/b.js"],
  ["blocked", "/m.js", undefined],
  ["unknown", "/m.js", undefined],
])("an import map takes %s in %s to %s", (specifier, module, path) => {
  const imports = { x: "/x.js", "x/": "/vendor/x/", "x/deep/": "/deep/", "/a.js": "./a-hash.js", blocked: null };
  const maps = [{ imports, scopes: { "/old/": { x: "/x1.js" } } }, { imports: { x: "/later.js" } }];
  const map = parseImportMaps([...maps.map((one) => JSON.stringify(one)), "{"], "http://a.test/");
  expect(resolveSpecifier(specifier, `http://a.test${module}`, map)).toBe(path && `http://a.test${path}`);
});
