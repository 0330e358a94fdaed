import { expect, test } from "vitest";
import { crawl } from "../support/local-crawl.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const ROBOTS = `User-agent: *\nDisallow: /no\n\nUser-agent: BigBot\nDisallow: /no\nAllow: /no/big\n\nUser-agent: tiny\nDisallow: /\nAllow: /no/tiny`;

test.each([
  [{ policy: "Obey" }, ["/yes"]],
  [{ policy: "Ignore" }, ["/yes", "/no/big", "/no/tiny", "/no/one"]],
  [{ policy: "Custom", custom: "User-agent: trawl\nDisallow: /yes\nDisallow: /no/big" }, ["/no/tiny", "/no/one"]],
  [{ policy: "MostFavored" }, ["/yes", "/no/big", "/no/tiny"]],
  [{ policy: "MostFavored", masquerade: true }, ["/yes", "/no/big as BigBot", "/no/tiny as tiny"]],
  [{ policy: "MostFavoredSet", agents: ["bigbot"], masquerade: true }, ["/yes", "/no/big as bigbot"]],
])("robots: %j", async (robots, expected) => {
  const web = await startWeb({ "/robots.txt": { body: ROBOTS }, "/": linksTo("yes", "no/big", "no/tiny", "no/one") });
  const { urls } = await crawl(web, ["a.test/"], { robots, extract: { favicon: false } });
  const asked = web.requests
    .slice(2)
    .map(({ path, headers: { "user-agent": agent } }) => (agent.includes("trawl") ? path : `${path} as ${agent}`));
  expect(asked).toEqual(expected);
  expect(urls).toContain(web.url("a.test/robots.txt"));
});

test("nofollow keeps a page's embeds and drops its links, where it is obeyed", async () => {
  const body = "<a href=link><img src=embed>";
  const web = await startWeb({
    "/meta/": html(`<meta name=ROBOTS content="noindex, nofollow">${body}`),
    "/header/": { headers: { "content-type": "text/html", "x-robots-tag": "trawl: none" }, body },
    "/other/": { headers: { "content-type": "text/html", "x-robots-tag": "otherbot: noindex, nofollow" }, body },
  });
  const seeds = ["a", "b", "c"].flatMap((host) =>
    ["meta", "header", "other"].map((folder) => `${host}.test/${folder}/`),
  );
  const overrides = [
    { domain: "b.test", settings: { robots: { metaTags: false } } },
    { domain: "c.test", settings: { robots: { policy: "Ignore" } } },
  ];
  await crawl(web, seeds, { overrides });
  const ending = (end) => web.pages().filter((name) => name.endsWith(end));
  expect([ending("embed").length, ending("link").length]).toEqual([9, 7]);
  expect(ending("link").filter((name) => name.startsWith("a."))).toEqual(["a.test/other/link"]);
});
