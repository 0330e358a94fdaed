import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { readCrawl } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { gate, html, linksTo, raw, redirect, startWeb } from "../support/test-web.ts";

const trawl = commands();
const image = { headers: { "content-type": "image/png" }, body: "png" };
const css = (body) => ({ headers: { "content-type": "text/css" }, body });
const robots = (rules) => ({ headers: { "content-type": "text/plain" }, body: `User-agent: *\n${rules}` });
const nameOf = (url) => url.replace(/^http:\/\/|:\d+/g, "");
const QUICK = { retry: { max: 0 } };

/** Each group as "cause host example uris pages". */
async function gapsOf(folder) {
  const { groups } = await trawl.json("gaps", folder);
  return groups.map((group) => `${group.cause} ${nameOf(group.example.url)} ${group.uris} ${group.pages}`).sort();
}

/** Runs a patch, and gives its answer with what it has asked the web for. */
async function patch(web, folder, ...args) {
  const before = web.pages().length;
  const { code, stdout, stderr } = await trawl.start(["patch", folder, ...args, "-o", "json"]).ended;
  return { code, stderr, ...JSON.parse(stdout || "{}"), asked: web.pages().slice(before).sort() };
}

test.each([1, 2])("gaps tell what %i shards lack and why, and patches mend just that", async (replicas) => {
  const pages = {};
  const web = await startWeb(pages);
  const common = `<link rel=stylesheet href=/site.css><script src="${web.url("ads.test/ad.js")}"></script>`;
  const links = ["/one", "/two", "/broken", "/private/page", "/big", "/short"].map((to) => `<a href=${to}>x</a>`);
  Object.assign(pages, {
    "a.test/robots.txt": robots("Disallow: /private/"),
    "a.test/": html(`${common}${links.join("")}<script>var maybe = "no/such.png"</script>`),
    "/one": html(`${common}<img src=/private/photo.png><img src=/moved.png>`),
    "/two": html(`${common}<iframe src=/frame></iframe>`),
    "/frame": html("<img src=/moved.png>"),
    "/moved.png": redirect("/gone.png"),
    "/site.css": css('@import "inner.css";'),
    "/inner.css": css(`body { background: url(${web.url("cdn.test/back.png")}) }`),
    "/back.png": { status: 500 },
    "/broken": { status: 404 },
    "/big": { body: "x".repeat(3000) },
    "/short": raw("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nless"),
    "/private/page": html("<img src=/private/own.png>"),
    ...Object.fromEntries(["/private/photo.png", "/private/own.png", "/ad.js"].map((path) => [path, image])),
  });
  const settings = (maxLength) => ({
    ...QUICK,
    fetch: { maxLength },
    scope: { rules: [{ decision: "Reject", uriMatches: ".*//ads\\..*" }] },
  });
  const job = localJob(web, ["a.test/"], settings(2000), { replicas });
  const { stdout } = await job.finish();

  expect(await gapsOf(job.out)).toEqual(
    [
      "error a.test/broken 2 3",
      "error a.test/short 1 1",
      "error cdn.test/back.png 1 3",
      "limit a.test/big 1 1",
      "robots.txt a.test/private/photo.png 2 2",
      "scope ads.test/ad.js 1 3",
    ].map((line) => expect.stringMatching(line.replace(/broken|private\/photo.png/, "\\S+"))),
  );
  const report = await trawl.text("gaps", job.out);
  expect(report).toMatch(/^8 gaps, affecting 7 pages\./);
  expect(report).toMatch(/Mend with: .*scope\.rules\[0\], or trawl patch --ignore-scope/);
  expect(report).toContain("Mend with: fetch.maxLength");
  expect(readFileSync(join(job.out, "reports/gaps-report.txt"), "utf8").split("\n").length).toBe(
    report.split("\n").length,
  );
  expect(stdout).toMatch(/Gaps +8 gaps, affecting 7 pages.*trawl gaps/);
  expect((await trawl.lines("gaps", job.out, "--list")).length).toBe(8);

  Object.assign(pages, {
    "/broken": html(`${common}<img src=/new.png><a href=/one>x</a><a href=/beyond>x</a>`),
    "/beyond": html(""),
    "/short": { body: "whole" },
    "/new.png": image,
    "/back.png": image,
  });
  const { startTime } = job.status();
  const first = await patch(web, job.out);
  expect(first.asked).toEqual([
    "a.test/broken",
    "a.test/gone.png",
    "a.test/new.png",
    "a.test/short",
    "cdn.test/back.png",
  ]);
  expect(first).toMatchObject({ code: 0, fetched: 4, failed: 1 });
  expect(job.status()).toMatchObject({ phase: "Succeeded", progress: { queued: 0 }, startTime });
  expect(await gapsOf(job.out)).toContain("limit a.test/beyond 1 1");

  const refused = await patch(web, job.out, web.url("a.test/private/page"), web.url("a.test/"));
  expect(refused).toMatchObject({ code: 1, asked: [], archived: [web.url("a.test/")] });
  expect(refused.failures[0].mend).toContain("--ignore-robots");

  job.edit(settings(5000));
  pages["/gone.png"] = image;
  const last = await patch(web, job.out, "--ignore-robots", "--ignore-scope", "--follow-links");
  const mended = ["beyond", "big", "gone.png", "private/own.png", "private/page", "private/photo.png"];
  expect(last.asked).toEqual([...mended.map((path) => `a.test/${path}`), "ads.test/ad.js"]);
  expect(last).toMatchObject({ code: 0, failed: 0, gapsLeft: 0 });
  expect(await trawl.text("journal", job.out)).toMatch(/passing robots\.txt .* passing the scope/);
  expect(readFileSync(join(job.out, "reports/gaps-report.txt"), "utf8")).toBe("No gaps.\n");
  expect(web.overlaps).toEqual([]);
  expect((await trawl.text("get", job.out, web.url("a.test/big"))).length).toBe(3000);
});

test("a patch after a limit fetches the archived pages' parts and the URLs given, and leaves the rest queued", async () => {
  const numbers = [1, 2, 3, 4, 5, 6];
  const web = await startWeb(({ path }) => {
    if (path === "/") return html(numbers.map((n) => `<a href=/${n}>x</a><img src=/top${n}.png>`).join(""));
    return path.endsWith(".png")
      ? image
      : /^\/\d$/.test(path)
        ? html(`<img src=${path}.png><a href=${path}/more>x</a>`)
        : { status: 404 };
  });
  const job = localJob(web, ["a.test/"], { limits: { documents: 5 } });
  await job.finish();
  expect((await trawl.json("gaps", job.out)).groups).toMatchObject([
    { cause: "limit", mend: "limits.documents", uris: 10 },
  ]);

  expect((await patch(web, job.out, web.url("a.test/5"))).asked).toEqual(["a.test/5", "a.test/5.png"]);
  expect((await patch(web, job.out)).asked).toEqual([3, 4, 5, 6].map((n) => `a.test/top${n}.png`));
  expect(job.status()).toMatchObject({ phase: "Succeeded", control: { ending: "DocumentLimit" } });

  job.edit({});
  await job.finish();
  const all = ["", ...numbers.flatMap((n) => [n, `${n}.png`, `top${n}.png`, `${n}/more`])];
  expect(web.pages().sort()).toEqual(all.map((path) => `a.test/${path}`).sort());
});

test("a running job is patched ahead of its queue, and a stopped one survives a kill in its patch", async () => {
  const [slow, last] = [gate(), gate(image)];
  const pages = {
    "a.test/": linksTo("/early", "/late"),
    "/early": { status: 404 },
    "/late": { status: 404 },
    "b.test/": linksTo("/slow", "/never"),
    "/slow": slow.page,
    "/found": html(""),
    "/last.png": last.page,
  };
  const web = await startWeb(pages);
  const job = localJob(web, ["a.test/", "b.test/"]);
  const run = job.start();
  await expect.poll(() => slow.asked && web.pages().includes("a.test/late")).toBe(true);
  await expect.poll(() => trawl.text("gaps", job.out)).toMatch(/^2 gaps.*The crawl has not ended/s);

  pages["/early"] = linksTo("/found");
  expect(await patch(web, job.out, web.url("a.test/early"))).toMatchObject({ code: 0, fetched: 1 });
  await expect.poll(() => web.pages()).toContain("a.test/found");
  await trawl.text("stop", job.out, "--no-wait");
  await expect.poll(() => job.status().phase).toBe("Stopping");
  slow.open();
  await job.finish(run);

  pages["/late"] = html("<img src=/last.png>");
  const killed = trawl.start(["patch", job.out]);
  await expect.poll(() => last.asked).toBe(true);
  killed.child.kill("SIGKILL");
  await killed.ended;
  last.open();
  await trawl.text("run", job.out);
  expect(job.status()).toMatchObject({ phase: "Stopped", control: { patch: { done: true } } });
  const archived = readCrawl(job.out)
    .log.filter(({ status }) => status === 200)
    .map(({ url }) => nameOf(url));
  expect(archived.filter((name) => /late|last|never/.test(name)).sort()).toEqual(["a.test/last.png", "a.test/late"]);
});

test("a crawl that reached no host is patched when they are back, under a resize, and goes on from their links", async () => {
  let isUp = false;
  const hosts = ["a", "b", "c", "d", "e", "f"].map((name) => `${name}.test`);
  const held = gate(image);
  const web = await startWeb(
    ({ path, host, socket }) => {
      if (!isUp) return void socket.destroy();
      if (path === "/") return html(`<img src=/1.png><img src=/2.png><a href=/next>x</a>`);
      return path === "/1.png" && host === "a.test" ? held.page : path.endsWith(".png") ? image : html("");
    },
    { dns: (name) => (isUp || name !== "f.test" ? undefined : "unknown") },
  );
  const job = localJob(
    web,
    hosts.map((host) => `${host}/`),
    { retry: { max: 0, giveUpAfter: "1s" } },
  );
  await job.fail();
  const { groups } = await trawl.json("gaps", job.out);
  expect(groups.map(({ cause, example }) => `${cause} ${example.role}`)).toEqual(hosts.map(() => "error seed"));

  isUp = true;
  const patching = patch(web, job.out, "--follow-links");
  await expect.poll(() => held.asked).toBe(true);
  job.change({ replicas: 2 });
  await expect.poll(() => job.status().replicas).toBe(2);
  held.open();
  expect(await patching).toMatchObject({ code: 0, failed: 0, gapsLeft: 0 });
  expect(job.status().phase).toBe("Succeeded");
  const archived = readCrawl(job.out)
    .urls.map(nameOf)
    .filter((name) => !/^dns|robots|favicon/.test(name));
  expect(archived).toEqual(hosts.flatMap((host) => ["/", "/1.png", "/2.png", "/next"].map((path) => host + path)));
});

test("a URI that was refused is fetched once it is made a seed", async () => {
  const pages = {
    "/robots.txt": robots("Disallow: /no"),
    "/": linksTo("/no", "/a", "/b"),
    "/a": html(""),
    "/b": html(""),
    "/no": html(""),
  };
  const web = await startWeb(pages);
  const job = localJob(web, ["a.test/"], { extract: { favicon: false }, quotas: { perHost: { documents: 2 } } });
  await job.finish();
  expect(await gapsOf(job.out)).toEqual(["quota a.test/b 1 1", "robots.txt a.test/no 1 1"]);

  pages["/robots.txt"] = robots("");
  job.edit({}, { seeds: ["", "a", "b", "no"].map((path) => web.url(`a.test/${path}`)) });
  await job.finish();
  expect(web.pages().sort()).toEqual(["a.test/", "a.test/a", "a.test/b", "a.test/no"]);
  expect(await gapsOf(job.out)).toEqual([]);
});
