import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { parseAllDocuments, stringify } from "yaml";
import { mergeSettings } from "../../crds/layers.ts";
import { payloadOf, readCrawl, readTree } from "../support/crawl-output.ts";
import { ROOT, trawl } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, redirect, startWeb } from "../support/test-web.ts";

/** Runs an example as it is, except that its hosts are the test web's. */
async function runExample(name, web, options) {
  const dir = scratch();
  cpSync(`${ROOT}examples`, dir, { recursive: true });
  const [file, out] = [join(dir, name), join(dir, "out")];
  const yaml = readFileSync(file, "utf8")
    .replace(/example\.(org|net)/g, (_, top) => (top === "org" ? "a.test" : "b.test"))
    .replace(/(:\/\/|server: )www\.\w\.test/g, `$&:${web.port}`);
  const resources = parseAllDocuments(yaml).map((document) => document.toJS());
  const { spec } = resources.at(-1);
  spec.settings = mergeSettings(spec.settings, web.settings);
  writeFileSync(file, resources.map((one) => stringify(one)).join("---\n"));
  const { code, stderr } = await trawl(["run", file, "--out", out]).ended;
  expect(code, stderr).toBe(0);
  return { out, ...readCrawl(out, options) };
}

test("trawl validate accepts them all, but for the repository that Kustomize must build first", async () => {
  const examples = readdirSync(`${ROOT}examples`).filter((name) => /^plugin$|\.yaml$/.test(name));
  expect(await trawl(["validate", "--strict", ...examples], { cwd: `${ROOT}examples` }).ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Valid: 10 jobs and 2 profiles\n/),
  });
});

test("calendar-trap stays on its host and takes two years", async () => {
  const web = await startWeb(({ path }) => {
    if (path === "/")
      return html(`<a href="calendar?year=2005&month=1"><a href=away><img src="${web.url("b.test/i")}">`);
    if (path === "/away") return redirect(web.url("b.test/"));
    const year = Number(/year=(\d+)/.exec(path)?.[1]);
    return year ? linksTo(`?year=${year + 1}&month=1`, `?year=${year - 1}&month=1`) : { status: 404 };
  });
  await runExample("calendar-trap.yaml", web);
  expect(web.pages().map((name) => name.slice(10))).toEqual([
    "/",
    "/calendar?year=2005&month=1",
    "/away",
    "/calendar?year=2006&month=1",
  ]);
});

test("html-only stores good HTML, downloads no other body and stops at its quota", async () => {
  const web = await startWeb(({ path, response }) => {
    if (path === "/") return html(`<link rel=stylesheet href=s.css><img src=endless><a href=gone><a href=moved>`);
    if (path === "/s.css") return { headers: { "content-type": "text/css" }, body: "p { background: url(no.png) }" };
    if (path === "/endless") return void response.writeHead(200, { "content-type": "image/png" }).write("x");
    if (path === "/moved") return redirect("/1");
    return /^\/\d+$/.test(path) ? linksTo(`${path}1`, `${path}2`) : { ...html("no"), status: 404 };
  });
  const { records, line, log } = await runExample("html-only.yaml", web);
  expect(new Set(records.map(({ type, content }) => `${type} ${content.toString("latin1", 9, 12)}`))).toEqual(
    new Set(["text/html 200"]),
  );
  expect(line(web.url("www.a.test/endless"))).toMatchObject({ status: 200, size: 0, notes: "midFetchAbort,unwritten" });
  expect(web.pages()).not.toContain("www.a.test/no.png");
  // Five of the fifty were not good HTML, with the favicon.
  expect(records).toHaveLength(45);
  expect(log.at(-1)).toMatchObject({ status: -5003, notes: "Q:perHost.documents" });
});

test("mirror-html saves the folder's pages as files", async () => {
  const web = await startWeb({
    "/bar/": linksTo("abc.html", "ABC.html", "dir/", "x.pdf", "../up.html"),
    "/bar/abc.html": html("lower<img src=i.png>"),
    "/bar/ABC.html": html("upper"),
    "/bar/dir/": html("dir"),
  });
  const { out } = await runExample("mirror-html.yaml", web, { mirrorOnly: true });
  const tree = readTree(join(out, `shard-0/mirror/www.a.test+${web.port}`));
  expect(Object.keys(tree).sort()).toEqual(["bar/ABC~2.html", "bar/abc.html", "bar/dir/index.html", "bar/index.html"]);
  expect(String(tree["bar/ABC~2.html"])).toBe("upper");
  expect(web.pages()).toHaveLength(4);
});

const withNeighbours = async () => {
  const [own, other] = [(path) => web.url(`img.a.test/${path}`), (path) => web.url(`b.test/${path}`)];
  const web = await startWeb({
    "www.a.test/": () =>
      html(`<a href=p><a href=x/x/x/><a href=${own("link")}><img src=${own("i")}><img src=${other("i")}>`),
  });
  return web;
};

test("hosts-and-their-embeds takes embeds from its own domain only", async () => {
  const web = await withNeighbours();
  await runExample("hosts-and-their-embeds.yaml", web);
  expect(web.pages().sort()).toEqual(["img.a.test/i", "www.a.test/", "www.a.test/p", "www.a.test/x/x/x/"]);
});

test("scope-spelt-out takes what the default scope does", async () => {
  const web = await withNeighbours();
  await runExample("scope-spelt-out.yaml", web);
  expect(web.pages().sort()).toEqual(["b.test/i", "img.a.test/i", "www.a.test/", "www.a.test/p"]);
});

test("session-ids strips them on its one domain", async () => {
  const web = await startWeb({ "/": linksTo(...["1", "2"].map((id) => `p?cid=${id.repeat(32)}`)) });
  await runExample("session-ids.yaml", web);
  const count = (host) => web.pages().filter((name) => name.startsWith(`${host}/p?cid=`)).length;
  expect([count("www.a.test"), count("www.b.test")]).toEqual([1, 2]);
});

test("members-area logs in with the form's token", async () => {
  const web = await startWeb({
    "/login": {
      headers: { "set-cookie": "t=7" },
      body: "<form><input type=hidden name=token value=7><input name=password></form>",
    },
    "/session": async ({ incoming, headers }) =>
      (await text(incoming)) === "token=7&user=archivist&password=change-me" && headers.cookie === "t=7"
        ? { status: 303, headers: { location: "/members/", "set-cookie": "in=1" } }
        : { status: 403 },
    "/members/": ({ headers }) => (headers.cookie?.includes("in=1") ? linksTo("logout") : { status: 403 }),
  });
  const { record } = await runExample("members-area.yaml", web);
  expect(String(payloadOf(record(web.url("www.a.test/members/"))))).toContain("logout");
  expect(web.pages()).toEqual(["www.a.test/login", "www.a.test/session", "www.a.test/members/"]);
});

test("the plugin follows playlists and rejects long queries", async () => {
  const web = await startWeb({
    "/": linksTo("v.m3u8", `p?${"q".repeat(101)}`),
    "/v.m3u8": { headers: { "content-type": "application/vnd.apple.mpegurl" }, body: "#EXTM3U\n1.ts\n2.ts\n" },
  });
  const { line } = await runExample("plugin/job.yaml", web);
  expect(web.pages().map((name) => name.slice(10))).toEqual(["/", "/v.m3u8", "/1.ts", "/2.ts"]);
  expect(line(web.url("www.a.test/v.m3u8")).notes).toBe("parts:2");
});
