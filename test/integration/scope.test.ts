import { expect, test } from "vitest";
import { crawl } from "../support/local-crawl.ts";
import { html, linksTo, redirect, startWeb } from "../support/test-web.ts";

test("embeds on other hosts are fetched, and links there are not", async () => {
  const b = (path) => web.url(`b.test/${path}`);
  const web = await startWeb({
    "a.test/in/": () =>
      html(`<link rel=author href="${b("author")}"><link rel=stylesheet href="${b("s.css")}"><a href="../out">
        <a href="mailto:x@a.test"><a href="javascript:go()"><img src="data:image/png,x"><a href="a b"><a href="skip-me">`),
    "b.test/s.css": { headers: { "content-type": "text/css" }, body: 'p { background: uRl( "/b\\e9 c.png" ) }' },
  });
  await crawl(web, ["a.test/in/"], { scope: { rules: [{ decision: "Reject", uriMatches: ".*/skip-.*" }] } });
  expect(web.pages().sort()).toEqual(["a.test/in/", "a.test/in/a%20b", "b.test/b%C3%A9c.png", "b.test/s.css"]);
  expect(web.requests.map(({ name }) => name)).not.toContain("b.test/favicon.ico");
});

test("a seed that moves takes the crawl with it, and no further", async () => {
  const web = await startWeb({
    "a.test/x": () => redirect(web.url("www.a.test/x")),
    "www.a.test/x": linksTo("/y"),
    "c.test/": () => redirect(web.url("b.test/u/")),
    "b.test/u/": linksTo("mine", "/theirs"),
  });
  await crawl(web, ["a.test/x", "c.test/"]);
  expect(web.pages().sort()).toEqual([
    "a.test/x",
    "b.test/u/",
    "b.test/u/mine",
    "c.test/",
    "www.a.test/x",
    "www.a.test/y",
  ]);
});

test("endless redirects and ever deeper paths end", async () => {
  const web = await startWeb(({ host, path }) => {
    if (path === "/robots.txt" || path === "/favicon.ico") return { status: 404 };
    if (host === "self.test") return redirect(path);
    return host === "count.test" ? redirect(`/${Number(path.slice(1)) + 1}`) : linksTo("again/");
  });
  await crawl(web, ["self.test/a", "count.test/0", "deep.test/"], { scope: { maxRedirects: 8 } });
  const count = (host) => web.pages().filter((name) => name.startsWith(host)).length;
  expect([count("self"), count("count"), count("deep")]).toEqual([1, 9, 3]);
});

test("spellings of one URL are fetched once, and seeds keep their query's bytes", async () => {
  const session = "0123456789abcdef0123456789abcdef";
  const web = await startWeb({ "/p": linksTo("/q?a=%252F#x", "/r?", "/r", `/r?sid=${session}`, "/R") });
  await crawl(web, ["a.test/p#x", "a.test/q?a=%252F"]);
  expect(web.pages()).toEqual(["a.test/p", "a.test/q?a=%252F", "a.test/r?", "a.test/R"]);
});

test("links in legacy encodings become the requests that a browser makes", async () => {
  const page = (charset, bytes) => ({ headers: { "content-type": `text/html; charset=${charset}` }, body: bytes });
  const web = await startWeb({
    "jp.test/": page("Shift_JIS", Buffer.from('<a href="\x83\x5c?q=\x83\x5c">', "latin1")),
    "fr.test/": html(Buffer.from('<meta charset=windows-1252><a href="\xe9?q=\xe9">', "latin1")),
    "wide.test/": html(Buffer.from('\ufeff<a href="é?q=é">', "utf16le")),
  });
  await crawl(web, ["jp.test/", "fr.test/", "wide.test/"]);
  expect(
    web
      .pages()
      .filter((name) => name.includes("?"))
      .sort(),
  ).toEqual(["fr.test/%C3%A9?q=%E9", "jp.test/%E3%82%BD?q=%83\\", "wide.test/%C3%A9?q=%C3%A9"]);
});
