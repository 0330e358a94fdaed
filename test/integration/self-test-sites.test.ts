import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import mime from "mime";
import { expect } from "vitest";
import { readLog } from "../support/crawl-output.ts";
import { localJob, secret } from "../support/local-crawl.ts";
import { DATA, testWithData } from "../support/public-data.ts";
import { html, redirect, startWeb } from "../support/test-web.ts";

const [USER, PASSWORD] = ["Mr. Happy Pants", "xyzzy"];

/** Crawls one of Heritrix's self-test sites, and gives the paths that it archived from there. */
async function crawlSite(site, { seed = "index.html", settings = () => ({}), special = () => undefined } = {}) {
  const web = await startWeb(async (request) => {
    const file = join(DATA, "selftest/h3", site, "htdocs", request.path);
    const found = existsSync(file) && !file.endsWith("/");
    return (
      (await special(request)) ??
      (found ? { headers: { "content-type": mime.getType(file) }, body: readFileSync(file) } : { status: 404 })
    );
  });
  const job = localJob(web, [`a.test/${seed}`], { retry: { max: 0 }, ...settings(`a.test:${web.port}`) });
  job.write("secret.yaml", [secret("login", USER, PASSWORD)]);
  const result = await job.finish();
  const own = result.urls
    .filter((url) => url.startsWith(web.url("a.test/")))
    .map((url) => url.slice(web.url("a.test/").length));
  const paths = own
    .filter((path) => path !== "robots.txt" && path !== "favicon.ico")
    .map((path) => path.replace(/\.html$/, ""));
  return { ...result, paths: paths.sort().join(" ") };
}

testWithData.each([
  ["SimpleSelfTest", "index link1 link2 link3"],
  ["MaxLinkHopsSelfTest", "1 2 3 index", { scope: { maxHops: 3 } }],
  ["FramesSelfTestCase", "index leftframe noframe rightframe topframe"],
  ["CharsetSelfTest", "index link"],
  ["BackgroundImageExtractionSelfTestCase", "example-background-image.jpeg index"],
  // success.html is left out. Only the movie links to it, and that cannot be inflated: each CR in it has become an LF.
  ["FlashParseSelfTest", "index pirates.swf"],
])("%s", async (site, paths, settings = {}) => {
  expect((await crawlSite(site, { settings: () => settings })).paths).toBe(paths);
});

testWithData("BadURIsStopPageParsingSelfTest", async () => {
  const { paths, out } = await crawlSite("BadURIsStopPageParsingSelfTest");
  expect(paths).toBe("cata;pgs-new goodone goodthree index one three two");
  expect(readLog(out, "uri-errors.log")).toEqual([expect.stringContaining("http://a:b/")]);
});

testWithData("HttpAuthSelfTest", async () => {
  const { paths } = await crawlSite("HttpAuthSelfTest", {
    settings: (server) => ({ credentials: [{ server, realm: "Hyrule", secretName: "login" }] }),
    special: ({ path, headers }) =>
      path.startsWith("/basic/") && headers.authorization !== `Basic ${btoa(`${USER}:${PASSWORD}`)}`
        ? { status: 401, headers: { "www-authenticate": 'Basic realm="Hyrule"' } }
        : undefined,
  });
  expect(paths).toBe("basic/index basic/link1 basic/link2 basic/link3 index link1 link2 link3");
});

testWithData("FormAuthSelfTest", async () => {
  const { paths } = await crawlSite("FormAuthSelfTest", {
    seed: "login/login.html",
    settings: (server) => ({ credentials: [{ server, secretName: "login", form: { action: "/login/login.html" } }] }),
    async special({ path, method, incoming }) {
      if (path !== "/login/login.html") return undefined;
      if (method === "GET") return html("<form method=post><input name=username><input name=password></form>");
      const fields = new URLSearchParams(await text(incoming));
      return redirect(
        fields.get("username") === USER && fields.get("password") === PASSWORD ? "/success.html" : "/failure.html",
      );
    },
  });
  expect(paths).toBe("login/login success");
});
