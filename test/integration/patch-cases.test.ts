import { expect, test } from "vitest";
import { commands } from "../support/commands.ts";
import { freePort } from "../support/free-port.ts";
import { localJob } from "../support/local-crawl.ts";
import { throughProxy } from "../support/replay.ts";
import { gate, html, linksTo, redirect, startWeb } from "../support/test-web.ts";

const trawl = commands();
const nameOf = (url) => url.replace(/^http:\/\/|:\d+/g, "");

test("redirects in a circle are gaps across shards, are listed by a replay, and are patched", async () => {
  const pages = {};
  const web = await startWeb(pages);
  const withPage = (location) => ({
    status: 301,
    headers: { location, "content-type": "text/html" },
    body: "<img src=/sign.png>",
  });
  const others = ["b", "c", "d"].map((name) => `${name}.test/round.png`);
  Object.assign(pages, {
    "a.test/": html(`<img src=${web.url(others[0])}>${linksTo("/into", "/one", "/self", "/moved", "/checked").body}`),
    "/into": redirect("/one"),
    "/one": withPage("/two"),
    "/two": redirect("/one"),
    "/self": redirect("/self"),
    "/moved": redirect("/sign.png"),
    "/sign.png": {},
    "/checked": ({ headers }) => (headers.cookie ? html("in") : redirect("/check")),
    "/check": { status: 302, headers: { location: "/checked", "set-cookie": "passed=1" } },
    ...Object.fromEntries(others.map((name, index) => [name, redirect(web.url(others[(index + 1) % 3]))])),
  });
  const job = localJob(web, ["a.test/"], {}, { replicas: 2 });
  const { stdout } = await job.finish();
  const gaps = async () => (await trawl.lines("gaps", job.out, "--list")).map((line) => nameOf(line.split(" ")[0]));
  const loops = ["a.test/one", "a.test/self", "a.test/two", ...others];
  expect((await gaps()).sort()).toEqual(loops);
  expect(stdout).toMatch(/Gaps +6 gaps/);

  const port = await freePort("127.0.0.1");
  const replay = trawl.start(["replay", job.out, "--no-browser", "--port", String(port)]);
  await expect.poll(() => replay.output.stdout + replay.output.stderr).toContain("--proxy-server");
  const statusOf = async (name) => (await throughProxy(port, web.url(name))).status;
  expect(await Promise.all(["a.test/into", others[1], "a.test/moved"].map(statusOf))).toEqual([404, 404, 302]);
  await expect.poll(() => replay.output.stdout).toMatch(/into \(.*in a circle/);

  const asked = async (...urls) => {
    const before = web.pages().length;
    const { code, stdout } = await trawl.start(["patch", job.out, ...urls.map(web.url), "-o", "json"]).ended;
    const { fetched, failed } = JSON.parse(stdout);
    return [code, fetched, failed, web.pages().slice(before).sort()];
  };
  expect(await asked("a.test/one", "a.test/moved")).toEqual([1, 0, 2, ["a.test/one", "a.test/two"]]);
  Object.assign(pages, { "/one": html("one"), "/self": redirect("/"), [others[2]]: { body: "png" } });
  expect(await asked()).toEqual([0, 6, 0, loops]);
  expect(await gaps()).toEqual([]);
  expect(await asked("a.test/two", "a.test/self")).toEqual([0, 0, 0, []]);
});

test("the patches that an interrupted crawl is given are all carried out, or refused", async () => {
  const slow = gate();
  const web = await startWeb({ "/": linksTo("/slow"), "/slow": slow.page, "/one": {}, "/two": {}, "/three": {} });
  const job = localJob(web, ["a.test/"]);
  const run = job.start();
  await expect.poll(() => slow.asked).toBe(true);
  await run.signalGroup("SIGKILL");
  slow.open();

  for (const name of ["a.test/one", "a.test/two"]) await trawl.text("patch", job.out, web.url(name));
  const refusal = await trawl.refusal("patch", job.out, "--ignore-robots", web.url("a.test/three"));
  expect(refusal).toContain("has a patch that is not done");
  await trawl.text("run", job.out);
  expect(web.pages().filter((name) => /one|two|three/.test(name))).toEqual(["a.test/one", "a.test/two"]);
  expect(await trawl.text("journal", job.out)).not.toContain("three");
});

test("a patch names the setting that holds the rest back, and leaves a page that stands for a favicon alone", async () => {
  const pages = { "/": linksTo("/a", "/b", "/c"), "/favicon.ico": html("Welcome"), "/a": html(""), "/b": html("") };
  const web = await startWeb({ ...pages, "/c": html("") });
  const job = localJob(web, ["a.test/"], { quotas: { perHost: { documents: 3 } } });
  await job.finish();
  expect(await trawl.text("patch", job.out, web.url("a.test/c"))).toMatch(/quota: 1 URI\. Mend with: quotas\.perHost/);
  expect(web.requests.filter(({ path }) => path === "/favicon.ico")).toHaveLength(1);
});

test("a patched page's guesses that were found wrong are not tried again, and its embeds are", async () => {
  const mentions = `<script>const examples = ["/files/guessed.png", "/files/embedded.png"];</script>`;
  const pages = { "/": html(`${mentions}<a href="/late">Late</a>`) };
  const web = await startWeb(pages);
  const job = localJob(web, ["a.test/"]);
  await job.finish();
  const askedFor = () => web.requests.splice(0).map(({ path }) => path);
  expect(askedFor()).toEqual(expect.arrayContaining(["/favicon.ico", "/files/guessed.png", "/files/embedded.png"]));

  pages["/late"] = html(`${mentions}<img src="/files/embedded.png">`);
  await trawl.text("patch", job.out, web.url("a.test/late"));
  expect(askedFor()).toEqual(["/late", "/files/embedded.png"]);

  pages["/later"] = html(`<script>fetch("/files/guessed.png");</script>`);
  await trawl.text("patch", job.out, web.url("a.test/later"));
  expect(askedFor()).toEqual(["/later", "/files/guessed.png"]);
});
