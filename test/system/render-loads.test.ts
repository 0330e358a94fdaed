import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newAuthority } from "../support/certificates.ts";
import { payloadOf } from "../support/crawl-output.ts";
import { crawl, localJob, secret } from "../support/local-crawl.ts";
import { ALWAYS, bodyOf, json, pageInfoOf, rendersOf, script, scripted, typed } from "../support/rendering.ts";
import { html, redirect, startWeb } from "../support/test-web.ts";
import { expectSound } from "../support/verify.ts";

const PICTURE = typed("image/svg+xml", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');

function silence() {
  const wav = Buffer.alloc(8044, 128);
  wav.write("UklGRmQfAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YUAfAAA=", "base64");
  return typed("audio/wav", wav);
}

test("all that a page loads is archived once, by the crawler's own fetcher, on any shard", async () => {
  const posts = [];
  const pages = {
    "/": () =>
      scripted(
        `const add = (markup) => document.body.insertAdjacentHTML("beforeend", markup);
        const { next } = await (await fetch(~"/first.json", { headers: { "X-Token": "7", Range: "bytes=0-3" } })).json();
        fetch(atob(next));
        import(~"${web.url("cdn.test/module.js")}");
        new Worker(~"/worker.js");
        navigator.serviceWorker.register(~"/service-worker.js");
        new FontFace("own", "url(" + ~"/font.woff2" + ")").load().catch(() => {});
        add(~"<iframe src='${web.url("frames.test/frame")}'></iframe>");
        add(~"<img src='/small.svg' srcset='/small.svg 1x, /large.svg 4x'><audio preload=none src='/sound.wav'></audio>");
        document.querySelector("audio").onplaying = () => fetch(~"/playing");
        document.querySelector("#host").attachShadow({ mode: "closed" }).innerHTML = ~"<a href='/in-shadow'>x</a>";
        setTimeout(() => fetch(~"/late"), 1500);
        for (const n of [1, 2, 1])
          await fetch(~"/api", { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ n }) });
        for (const method of ["PUT", "PATCH", "DELETE"]) fetch(~"/change", { method }).catch(() => {});
        add(~"<iframe name=sink></iframe><form method=post action=/form target=sink></form><form action=/search></form>");
        for (const form of document.forms) { form.submit(); form.requestSubmit(); }
        add(~"<div style='height: 9000px'></div><img loading=lazy src='/lazy.svg'><p id=end>The end</p>");
        new IntersectionObserver(([end]) => end.isIntersecting && fetch(~"/seen")).observe(document.querySelector("#end"));
        onscroll = () => scrollY > 4000 && scrollY < 6000 && fetch(~"/halfway");`,
        "<div id=host></div>",
      ),
    "/first.json": ({ headers }) =>
      headers["x-token"] === "7" ? json({ next: btoa("/second.json") }) : { status: 401 },
    "/module.js": script(`import(~"./chunk.js")`),
    "/chunk.js": script(`fetch(~"/from-chunk")`),
    "/worker.js": script(`importScripts(~"/in-worker.js")`),
    "/in-worker.js": script(`fetch(~"/from-worker")`),
    "/service-worker.js": script(`oninstall = (event) => event.waitUntil(fetch(~"/from-service-worker"))`),
    "/frame": scripted(`fetch(~"/from-frame")`),
    "/sound.wav": silence(),
    "/api": async (request) => json({ got: posts[posts.push(await bodyOf(request)) - 1] }),
  };
  const tls = newAuthority().issue("a.test");
  const web = await startWeb(
    ({ path }) => pages[path] ?? (path.endsWith(".svg") ? PICTURE : typed("text/plain", path)),
    { tls },
  );
  const browser = { render: "Always", screenshots: true, text: true };
  const result = await crawl(web, ["a.test/"], { browser, extract: { forms: "None" } }, { replicas: 3 });

  const own = `/ /api /api /first.json /second.json /worker.js /in-worker.js /from-worker /service-worker.js
    /from-service-worker /font.woff2 /small.svg /large.svg /sound.wav /playing /in-shadow /late /lazy.svg /seen /halfway
    /from-chunk`.split(/\s+/);
  const expected = [
    ...own.map((path) => `a.test${path}`),
    ...["cdn.test/module.js", "cdn.test/chunk.js", "frames.test/frame", "frames.test/from-frame"],
  ].sort();
  expect(web.pages().sort()).toEqual(expected);
  expect(result.urls.filter((url) => !/^dns:|robots.txt|favicon/.test(url))).toEqual(expected.map(web.url).sort());
  expect(result.arcs).toEqual([]);
  expect(posts).toEqual(['{"n":1}', '{"n":2}']);
  expect(web.overlaps).toEqual([]);
  for (const { headers } of web.requests) {
    expect(headers["user-agent"]).toContain("trawl/");
    expect(headers.range).toBeUndefined();
  }

  const sent = result.warcRecords.filter(({ kind, url }) => kind === "request" && url.endsWith("/api"));
  expect(sent.map(({ content }) => content.toString().replace(/ .*\r\n\r\n/s, " "))).toEqual(
    posts.map((body) => `POST ${body}`),
  );
  expect(result.indexes.map((file) => readFileSync(file, "utf8")).join("")).toContain("/api?__wb_method=post&n=2 ");
  expect(pageInfoOf(result, web.url("a.test/"))).toMatchObject({
    [web.url("cdn.test/chunk.js")]: { status: 200, mime: "text/javascript" },
    [web.url("a.test/change")]: { status: 0, error: expect.stringMatching(/^a [A-Z]+ is not sent$/) },
  });
  const recordOf = (name) => result.warcRecords.find(({ url }) => url === `urn:${name}:${web.url("a.test/")}`).content;
  expect(recordOf("text").toString()).toContain("The end");
  expect(recordOf("view").subarray(0, 3).toString("hex")).toBe("ffd8ff");
  expect(rendersOf(result.out)).toMatchObject([
    { event: "rendered", path: "/", notes: expect.stringContaining("forms:4") },
  ]);
  expect(result.stdout).toMatch(/Rendered +1\n/);
  await expectSound(result.out);
});

test("routes are pages of their own, also those that the server does not have", async () => {
  const app = scripted(`
    const links = { "/": ~"<a href='#/one'>x</a><a href='/only-here'>x</a><a href='#top'>x</a>", "#/one": ~"<a href='#!/two'>x</a>" };
    const show = () => {
      const route = location.hash || location.pathname;
      document.body.innerHTML = links[route] ?? "";
      fetch(~"/view?" + route.replace(/\\W/g, ""));
    };
    addEventListener("popstate", show);
    show();`);
  const web = await startWeb(({ path }) => {
    if (path === "/moved") return scripted(`location.replace(~"/target")`);
    return path === "/" ? app : /^\/(view|target)/.test(path) ? typed("text/plain", path) : { status: 404 };
  });
  const result = await crawl(web, ["a.test/", "a.test/#/seeded", "a.test/moved"], ALWAYS);
  expect(
    rendersOf(result.out)
      .map(({ path }) => path)
      .sort(),
  ).toEqual(["/", "/#!/two", "/#/one", "/#/seeded", "/moved", "/only-here"]);
  const views = ["", "one", "onlyhere", "seeded", "two"].map((name) => `/view?${name}`);
  expect(web.pages().sort()).toEqual(["/", "/moved", "/only-here", "/target", ...views].map((path) => `a.test${path}`));
  expect(result.line(web.url("a.test/target")).hops).toBe("R");
});

test("a page has the fetcher's login and cookies, and the fetcher those that its scripts set", async () => {
  const web = await startWeb({
    "/login": { status: 302, headers: { location: "/", "set-cookie": ["session=s3cret; HttpOnly", "csrf=abc"] } },
    "/": () =>
      scripted(
        `document.cookie = "session=forged";
        await fetch(~"/saw?" + document.cookie.replaceAll("; ", "&"));
        fetch(~"${web.url("b.test/act")}", { method: "POST", body: "x", mode: "no-cors" });
        const leak = (text) => fetch(~"/leak?" + text);
        fetch(~"${web.url("b.test/private")}").then((reply) => reply.text()).then(leak, () => leak("refused"));
        document.querySelector("#yes").onclick = () => {
          document.cookie = "consent=yes";
          fetch(~"/after-consent");
          document.body.insertAdjacentHTML("beforeend", ~"<a href=/next>x</a>");
        };
        for (const id of ["no", "buy", "more"]) document.getElementById(id).onclick = () => fetch(~"/pressed-" + id);`,
        `<button id=buy>I agree to buy</button><button id=more>More</button>
        <div style="position: fixed">We use cookies. <button id=no>Accept only necessary</button><button id=yes>Accept all</button></div>`,
      ),
    "/private": typed("text/plain", "secret"),
    "/after-consent": json({}),
    "/next": typed("text/plain", "next"),
  });
  const job = localJob(web, ["a.test/"], {
    browser: { render: "Always", consent: "Accept" },
    credentials: [{ server: `a.test:${web.port}`, secretName: "login", form: { action: "/login" } }],
    fetch: { startCookies: { secretName: "exported" } },
    plugins: [{ name: "more", module: { file: "more.mjs" } }],
  });
  const exported = { ...secret("exported"), stringData: { "cookies.txt": "b.test\tFALSE\t/\tFALSE\t0\tsso\tt0ken\n" } };
  job.write("secrets.yaml", [secret("login", "ann", "pw"), exported]);
  job.write("more.mjs", `export default () => ({ behaviour: () => () => document.querySelector("#more").click() });`);
  await job.finish();
  const cookies = Object.fromEntries(
    web.requests.map(({ name, headers }) => [name, headers.cookie?.split("; ").sort()]),
  );
  expect(cookies).toMatchObject({
    "a.test/after-consent": ["consent=yes", "csrf=abc", "session=s3cret"],
    "a.test/next": ["consent=yes", "csrf=abc", "session=s3cret"],
    "b.test/private": ["sso=t0ken"],
    "b.test/act": undefined,
  });
  expect(
    web
      .pages()
      .filter((name) => /saw|leak|pressed/.test(name))
      .sort(),
  ).toEqual(["a.test/leak?refused", "a.test/pressed-more", "a.test/saw?csrf=abc&session=forged"]);
});

test("a wall that sets a cookie is fetched again, whether it reloads itself or leads back", async () => {
  const banner = `<div class=cookie-wall><button>Accept</button></div>`;
  const wall = (then) =>
    scripted(`document.querySelector("button").onclick = () => { document.cookie = "ok=1"; ${then} }`, banner);
  const web = await startWeb({
    "reloads.test/": ({ headers }) => (headers.cookie ? scripted(`fetch(~"/behind")`) : wall("location.reload()")),
    "back.test/": ({ headers }) => (headers.cookie ? scripted(`fetch(~"/behind")`) : redirect("/wall")),
    "/wall": wall(`location.href = "/"`),
    "/behind": json({}),
    "never.test/": scripted(`document.cookie = "n=" + document.cookie.length; location.reload()`),
  });
  await crawl(web, ["reloads.test/", "back.test/", "never.test/"], { browser: { render: "Auto", consent: "Accept" } });
  const pathsOf = (host) => web.pages().flatMap((name) => (name.startsWith(host) ? name.slice(host.length) : []));
  expect(pathsOf("reloads.test")).toEqual(["/", "/", "/behind"]);
  expect(pathsOf("back.test")).toEqual(["/", "/wall", "/", "/behind"]);
  expect(pathsOf("never.test")).toEqual(["/", "/"]);
});

test("a body that is in no archive here is fetched again for the browser, and is not archived again", async () => {
  const web = await startWeb({
    "/": html(`<script src="/app.js"></script>`),
    "/new": html(`<script src="/app.js"></script>`),
    "/app.js": script(`fetch(~"/data" + location.pathname)`),
    "/data/new": json({}),
  });
  const job = localJob(web, ["a.test/"], { output: { formats: ["WARC"] } });
  await job.finish();
  job.edit(ALWAYS, { seeds: ["a.test/", "a.test/new"].map(web.url) });
  const result = await job.finish();
  expect(web.pages()).toEqual(["/", "/app.js", "/new", "/app.js", "/data/new"].map((path) => `a.test${path}`));
  expect(result.log.filter(({ url }) => url.endsWith("/app.js"))).toHaveLength(1);
  expect(payloadOf(result.warcRecords.find(({ url }) => url.endsWith("/data/new"))).toString()).toBe("{}");
});
