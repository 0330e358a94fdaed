// Ways in which scripts put their requests off, or make them differ from a link's.
import { expect, test } from "vitest";
import { crawl } from "../support/local-crawl.ts";
import { ALWAYS, bodyOf, json, pageInfoOf, rendersOf, script, scripted, typed } from "../support/rendering.ts";
import { html, redirect, startWeb } from "../support/test-web.ts";

const TALL = `<div style="height: 6000px"></div><p id=end>The end</p>`;
const WANT = `fetch(~"/wanted")`;
const AT_THE_END = `new IntersectionObserver(([end]) => end.isIntersecting && ${WANT}).observe(document.querySelector("#end"));`;

/** Crawls the front page of each host. */
async function crawlSites(pages, settings = ALWAYS) {
  const web = await startWeb(({ name, path }) => pages[name] ?? typed("text/plain", path));
  const seeds = Object.keys(pages).filter((name) => name.endsWith(".test/"));
  const result = await crawl(web, seeds, settings);
  return { web, result, unserved: seeds.filter((seed) => !web.pages().includes(`${seed}wanted`)) };
}

test("what a page puts off until it is scrolled, painted or waited for is archived", async () => {
  const inBox = (content) => `<main style="height: 800px; overflow: auto">${content}</main>`;
  const { result, unserved } = await crawlSites({
    "throttled.test/": scripted(
      `let last = 0;
      onscroll = () => { if (Date.now() - last < 100) return; last = Date.now(); if (scrollY > 3000) ${WANT} }`,
      TALL,
    ),
    "debounced.test/": scripted(
      `let timer;
      onscroll = () => { clearTimeout(timer); timer = setTimeout(() => scrollY > 1500 && scrollY < 3500 && ${WANT}, 200) }`,
      TALL,
    ),
    "growing.test/": scripted(
      `let n = 0;
      new IntersectionObserver(async ([end]) => {
        if (!end.isIntersecting || n >= 4) return;
        await fetch(~"/part" + ++n);
        end.target.insertAdjacentHTML("beforebegin", "<div style='height: 2000px'>x</div>");
        if (n === 4) ${WANT};
      }).observe(document.querySelector("p"))`,
      inBox("<p>More</p>"),
    ),
    "capturing.test/": scripted(
      `addEventListener("scroll", ({ target }) => target.scrollTop > 2000 && ${WANT}, true)`,
      inBox(TALL),
    ),
    "polling.test/": scripted(`${AT_THE_END} setInterval(() => fetch(~"/status"), 250)`, TALL),
    "looping.test/": scripted(`${AT_THE_END} for (;;) await (await fetch(~"/wait")).text()`, TALL),
    "text.test/": scripted(`window.go = () => ${WANT}; setTimeout("go()", 2000)`),
    "countdown.test/": scripted(`let left = 5; setInterval(() => --left === 0 && ${WANT}, 700)`),
    "painted.test/": scripted(
      `new PerformanceObserver((seen) => seen.getEntriesByName("first-contentful-paint").length && ${WANT})
        .observe({ type: "paint", buffered: true })`,
      "<h1>Hello</h1>",
    ),
    "back.test/": scripted(`history.back(); setTimeout(() => ${WANT}, 500)`),
    "long.test/": scripted(`await fetch(~"/x?" + "a".repeat(55000)).catch(() => {}); ${WANT}`),
    "robots.test/": scripted(`await fetch(~"/robots.txt"); ${WANT}`),
  });
  expect(unserved).toEqual([]);
  expect(rendersOf(result.out).filter(({ event }) => event !== "rendered")).toEqual([]);
});

test("a request with headers of its own gets its own reply, and a link to its URL the page", async () => {
  const withKey =
    (otherwise) =>
    ({ headers }) =>
      headers["x-key"] ? json({ key: headers["x-key"] }) : otherwise;
  const get = (url, key) => `(await (await fetch(${url}, { headers: { "X-Key": "${key}" } })).json()).key`;
  const pages = {
    "moved.test/": scripted(`${get('~"/api"', 7)} && ${WANT}`),
    "moved.test/api": redirect("/api/"),
    "moved.test/api/": withKey({ status: 401 }),
    "guessed.test/": scripted(`await fetch(~"/first"); ${get('"/items.json"', 7)} && ${WANT}`),
    "guessed.test/items.json": withKey(redirect("/login")),
    "two.test/": scripted(`${get('~"/api"', 1)} === "1" && ${get('~"/api"', 2)} === "2" && ${WANT}`),
    "two.test/api": withKey({ status: 401 }),
    "linked.test/": scripted(`${get('~"/story"', 7)}; document.body.innerHTML = ~"<a href=/story>x</a>"`),
    "linked.test/story": withKey(html("<a href=/wanted>x</a>")),
    "itself.test/": withKey(scripted(`${get("location.href", 7)} && ${WANT}`)),
    "cors.test/": ({ headers: { host } }) =>
      scripted(`await fetch(~"/first"); await fetch("//${host.replace("cors", "bucket")}/data.json"); ${WANT}`),
    "bucket.test/data.json": ({ headers }) => json([], headers.origin ? { "access-control-allow-origin": "*" } : {}),
    "same.test/": scripted(
      `await fetch(~"/first"); await fetch(~"/menu.html", { headers: { "X-Requested-With": "XMLHttpRequest" } }); ${WANT}`,
      "<a href=/menu.html>Menu</a>",
    ),
    "same.test/menu.html": html("<ul><li>One</ul>"),
  };
  const { web, result, unserved } = await crawlSites(pages);
  expect(unserved).toEqual([]);
  expect(web.requests.filter(({ name }) => name === "moved.test/api/")).toMatchObject([{ headers: { "x-key": "7" } }]);
  const kindsOf = (name) =>
    result.warcRecords.filter(({ url, kind }) => url === web.url(name) && /^re[sv]/.test(kind)).map(({ kind }) => kind);
  expect(kindsOf("same.test/menu.html")).toEqual(["response", "revisit"]);
  expect(kindsOf("linked.test/story")).toEqual(["response", "response"]);
  expect(result.stdout).toContain("No gaps.");
});

test("a report that differs in each round is sent once, and requests for other numbers are each sent", async () => {
  const posts = [];
  const noting = (reply) => async (request) => {
    posts.push(`${request.path} ${await bodyOf(request)}`);
    return reply;
  };
  const { result } = await crawlSites(
    {
      "a.test/": ({ headers: { host } }) =>
        scripted(`const post = (url, body) => fetch(url, { method: "POST", body });
          new Worker(~"/worker.js");
          post(~"/timing", JSON.stringify({ ms: Math.round(performance.now() * 1000) }));
          const slow = Promise.all([1, 2].map((n) => fetch("//${host.replace("a.", "slow.")}" + ~"/" + n, { mode: "no-cors" })));
          post(~"/item", "100");
          await slow;
          post(~"/item", "200");`),
      "a.test/worker.js": script(`fetch(~"/visit", { method: "POST", body: Math.random().toString(36) })`),
      "a.test/timing": noting(json({})),
      "a.test/visit": noting(json({})),
      "a.test/item": noting(json("x".repeat(200))),
      "slow.test/robots.txt": typed("text/plain", "User-agent: *\nCrawl-delay: 6\n"),
    },
    ALWAYS,
  );
  expect(rendersOf(result.out)).toMatchObject([
    { event: "rendered", notes: expect.stringMatching(/rounds:[2-5],|interrupted/) },
  ]);
  expect(posts.map((post) => post.replace(/(timing|visit).*/, "$1")).sort()).toEqual([
    "/item 100",
    "/item 200",
    "/timing",
    "/visit",
  ]);
});

test("a server that answers any URL with its application gives no endless row of pages", async () => {
  const app = scripted(`fetch(~"/version.json?t=" + Date.now()); fetch(~"/config/" + Date.now())`);
  const result = await crawl(await startWeb(() => app), ["a.test/"], ALWAYS);
  expect(rendersOf(result.out).length).toBeLessThanOrEqual(3);
});

test("a page finds nothing of the one before it in its tab, and lists the files that the tab has kept", async () => {
  const page = scripted(
    `const stores = await indexedDB.databases();
    const left = [localStorage.length, sessionStorage.length, name.length, document.cookie.length, stores.length];
    await fetch(~"/left?" + left.join(""));
    localStorage.a = sessionStorage.a = name = document.cookie = "a=1";
    indexedDB.open("a");
    onpagehide = () => { localStorage.b = sessionStorage.b = name = "b"; navigator.sendBeacon(~"/leaving") };`,
    "<script src=/app.js></script>",
  );
  const web = await startWeb(({ path }) => (path.startsWith("/page") ? page : script("")));
  const seeds = [1, 2, 3, 4].map((n) => `a.test/page${n}`);
  const result = await crawl(web, seeds, { browser: { render: "Always", tabs: 1 }, fetch: { cookies: false } });
  expect(web.pages().filter((name) => !seeds.includes(name))).toEqual(["a.test/app.js", "a.test/left?00000"]);
  for (const seed of seeds) expect(pageInfoOf(result, web.url(seed))).toHaveProperty([web.url("a.test/app.js")]);
});
