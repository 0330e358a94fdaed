import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { expect, test } from "vitest";
import { IndexReader } from "../../crawler-pod/sources/index-lines.ts";
import { commands, startConsole } from "../support/commands.ts";
import { visitConsole } from "../support/console-page.ts";
import { readWacz } from "../support/exports.ts";
import { localJob } from "../support/local-crawl.ts";
import { succeed } from "../support/processes.ts";
import { startPywb, startWabac, throughProxy, tool } from "../support/replay.ts";
import { scratch } from "../support/scratch.ts";
import { html, startWeb } from "../support/test-web.ts";
import { expectSound, verifyFolder } from "../support/verify.ts";

const trawl = commands();
const typed = (type, body) => ({ headers: { "content-type": type }, body });
const script = (body) => typed("text/javascript", body);
const jsonLines = async (...args) => (await trawl.lines(...args, "-o", "json")).map((line) => JSON.parse(line));

const POSTS = [
  ["application/json", '{"q":"Café au lait","page":1,"after":""}'],
  ["application/json", '{"q":"Café au lait","page":2,"after":""}'],
  ["application/x-www-form-urlencoded", "q=a+b&city=K%C3%B6ln"],
  ["application/x-www-form-urlencoded", "q=a+c&city=K%C3%B6ln"],
  ["text/plain", "hello"],
  ["application/json", '{"q":"Café 100%"}'],
];
const post = ([type, body]) => ({ method: "POST", headers: { "content-type": type }, body });

/** It tells its text by asking for it. */
const APP = `<!doctype html><meta charset=utf-8><title>App</title><h1>Timetable</h1><script>(async () => {
  const show = (text) => document.body.append(Object.assign(document.createElement("p"), { textContent: text }));
  const get = async (path, init) => show(await (await fetch(location.origin + "/" + path, init)).text());
  for (const init of [...${JSON.stringify(POSTS.map(post))}, {}]) await get("api", init);
  await get("now?t=" + Date.now() + "&r=" + Math.random().toFixed(16));
  await get("api", { method: "POST", body: JSON.stringify({ sent: Date.now() }) });
  await new Promise((done) => {
    const name = "take" + Date.now();
    window[name] = (text) => done(show(text));
    document.head.append(Object.assign(document.createElement("script"), { src: "padded?callback=" + name }));
  });
  await get("said/" + encodeURIComponent(document.body.innerText));
})()</script>`;

test("every reader takes a rendered crawl, whose POSTs replay here, in pywb and in ReplayWeb.page", async () => {
  const web = await startWeb(async ({ path, method, incoming }) => {
    const { pathname, searchParams } = new URL(path, "http://a.test");
    if (pathname === "/api") return typed("text/html", `${method} ${await textOf(incoming)}`);
    if (pathname === "/padded") return script(`${searchParams.get("callback")}("padded")`);
    return { "/": html(APP), "/now": typed("text/plain", "now") }[pathname] ?? { status: 404 };
  });
  const browser = { render: "Always", screenshots: true, text: true, embedDelay: "0s" };
  const job = localJob(web, ["a.test/"], { browser, output: { formats: ["ARC", "WARC"] } });
  expect((await job.start().ended).code).toBe(0);
  const [{ out }, page, api] = [job, web.url("a.test/"), web.url("a.test/api")];
  const answers = POSTS.map(([, body]) => `POST ${body}`);
  await expectSound(out);

  const listed = await jsonLines("captures", out);
  expect(listed.filter(({ method }) => method)).toHaveLength(POSTS.length + 1);
  expect(listed.filter(({ url }) => url.startsWith("urn:"))).toEqual([]);
  const urns = await jsonLines("captures", out, "urn:");
  expect(urns.map(({ url }) => url)).toEqual(["pageinfo", "text", "view"].map((name) => `urn:${name}:${page}`));
  expect(await trawl.text("get", out, `urn:text:${page}`)).toContain("Timetable");
  expect(await trawl.text("get", out, api)).toBe("GET ");
  expect(await trawl.text("get", out, api, "--post", POSTS[3][1])).toBe(answers[3]);
  expect(await jsonLines("logs", out, "render")).toContainEqual(
    expect.objectContaining({ event: "rendered", url: page }),
  );

  // The same lines are made of files that have no index.
  const copy = join(scratch(), "copy");
  cpSync(out, copy, { recursive: true });
  const indexName = readdirSync(join(out, "shard-0/index")).find((name) => name.includes(".warc"));
  const index = readFileSync(join(out, "shard-0/index", indexName), "utf8");
  for (const folder of ["index", "checksums"]) rmSync(join(copy, "shard-0", folder), { recursive: true });
  expect([await jsonLines("captures", copy), await jsonLines("captures", copy, "urn:")]).toEqual([listed, urns]);
  const originals = index.split("\n").flatMap((line) => new IndexReader().captureOf(line)?.url ?? []);
  expect(originals.filter((url) => url === api || url.startsWith("urn:"))).toEqual([api]);

  // With no checksums, only the records can show what is wrong with an index.
  cpSync(join(out, "shard-0/index"), join(copy, "shard-0/index"), { recursive: true });
  const damaged = index.replace(/^urn:view:.*\n/m, "").replaceAll("page=2", "page=3");
  writeFileSync(join(copy, "shard-0/index", indexName), damaged);
  const damage = (await verifyFolder(copy)).damage.filter(({ file }) => !file.includes("checksums/"));
  expect(damage.map(({ message }) => message).sort()).toEqual([
    expect.stringContaining(`has no line for urn:view:${page}`),
    `the line of ${api} has another request than its record`,
  ]);

  const said = web.requests.find(({ path }) => path.startsWith("/said/Timetable")).name;
  // In a network of its own, since Chromium drops its requests when other tests change the machine's addresses.
  const through = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-"];
  const replay = trawl.start(["replay", out, "--browser", "chromium-headless-shell", "--browser-arg=--headless"], {
    through,
  });
  await expect.poll(() => replay.output.stdout + replay.output.stderr, { timeout: 60_000 }).toContain("/said/");
  expect(replay.output.stdout).toBe(`missing: ${web.url(said)} (archived with status 404; asked for by ${page})\n`);
  replay.child.kill();
  const proxy = trawl.start(["replay", out, "--no-browser"]);
  await expect.poll(() => proxy.output.stderr).toContain("Ctrl-C");
  const port = /127\.0\.0\.1:(\d+)/.exec(proxy.output.stderr)[1];
  const nearest = await throughProxy(port, api, post([POSTS[0][0], '{"q":"tea","page":2}']));
  expect([nearest.text, (await throughProxy(port, page, post(POSTS[0]))).status]).toEqual([answers[1], 405]);

  const pywb = await startPywb({ crawl: [out] });
  const fromPywb = async (init) => (await fetch(`${pywb}/crawl/2099id_/${api}`, init)).text();
  expect(await Promise.all([...POSTS.map(post), {}].map(fromPywb))).toEqual([...answers, "GET "]);

  const wacz = join(scratch(), "site.wacz");
  await trawl.text("export", "--wacz", out, "-o", wacz);
  await trawl.text("export", "--bagit", out, "-o", join(scratch(), "bag"));
  expect(await succeed(tool("wacz"), ["validate", "-f", wacz])).toContain("Validation succeeded");
  expect(readWacz(wacz).pages.map(({ url }) => url)).toEqual([page, api]);
  const wabac = await startWabac(wacz);
  const fromWabac = [];
  // A body with a lone % has no exact key there.
  for (const init of [...POSTS.map(post), {}])
    fromWabac.push(await wabac(api, "2099", init, init.body?.includes("100%") && page));
  expect(fromWabac).toEqual([...answers, "GET "]);
  expect(await wabac(`urn:text:${page}`)).toContain("Timetable");

  const curator = await visitConsole(await startConsole([out]));
  await curator.follow("out");
  await curator.follow("pages");
  const picture = curator.row("Pages", page).getByRole("img").first();
  await expect.poll(() => picture.evaluate((image) => image.naturalWidth)).toBe(1366);
  await curator.look("screenshots");
  await curator.follow("captures");
  const saved = await curator.save("Save body", curator.row("Captures", "POST").first());
  expect([saved.bytes.toString().slice(0, 5), curator.faults]).toEqual(["POST ", []]);
});

test("checks by replay and patches take turns to mend a crawl that had no browser", async () => {
  // No extractor can read these.
  const hidden = (url) => `atob("${btoa(url)}")`;
  const load = (url) =>
    `document.head.append(Object.assign(document.createElement("script"), { src: ${hidden(url)} }));`;
  const pages = { "/robots.txt": typed("text/plain", "User-agent: *\nDisallow: /private"), "/plain": html("<p>x") };
  const web = await startWeb(pages);
  Object.assign(pages, {
    "a.test/": html(`<a href=/plain>x</a><script>${load(web.url("cdn.test/one.js"))}</script>`),
    "cdn.test/one.js": script(["/two.js", "/private.js", "/ads.js"].map(load).join("")),
    "/two.js": script(`fetch(${hidden("/data?v=")} + Date.now(), { headers: { "x-app": "1" } });
      fetch(${hidden("/search")}, { method: "POST", body: "{}" });`),
  });
  const job = localJob(
    web,
    ["a.test/"],
    { scope: { rules: [{ decision: "Reject", uriMatches: ".*/ads.*" }] } },
    { replicas: 2 },
  );
  await job.finish();
  const { out } = job;
  const gaps = async (...flags) =>
    (await jsonLines("gaps", out, "--list", ...flags))
      .map(({ url, cause, reason }) => `${new URL(url).pathname} ${cause}: ${reason}`)
      .sort();
  const lacked = (path) => `${path} error: lacked in a replay`;

  expect(await gaps()).toEqual([]);
  expect(await trawl.json("gaps", out, "--replay")).toMatchObject({ opened: 2, uris: 1, pages: 1 });
  expect(await gaps()).toEqual([lacked("/one.js")]);
  expect(await trawl.json("patch", out)).toMatchObject({ fetched: 1, gapsLeft: 0 });
  expect(await gaps("--pages", "1")).toEqual(["/ads.js", "/private.js", "/two.js"].map(lacked));
  await trawl.text("patch", out);
  const refused = ["/ads.js scope: out of scope", "/private.js robots.txt: forbidden"];
  const posted = "/search error: a POST, lacked in a replay";
  expect(await gaps("--pages", "all")).toEqual([...refused, lacked("/data"), posted].sort());

  const data = (await jsonLines("gaps", out, "--list")).find(({ url }) => url.includes("/data")).url;
  pages[data.slice(data.indexOf("/data"))] = ({ headers }) => ({ status: headers["x-app"] ? 200 : 400 });
  await trawl.text("patch", out);
  expect(await gaps("--replay")).toEqual([...refused, posted]);
  expect(web.pages().map((name) => name.replace(/\?.*/, ""))).toEqual([
    "a.test/",
    "a.test/plain",
    "cdn.test/one.js",
    "a.test/two.js",
    "a.test/data",
  ]);
  await expectSound(out);
});
