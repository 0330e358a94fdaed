import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type Page } from "playwright-core";

/** A page has loaded all that it will once it has asked for nothing for this long. */
const QUIET_MS = 2000;

/** What a visitor does on a site. */
export interface Tour {
  paths: string[];
  /** How many of the front page's links within the site are opened too. */
  links: number;
}

async function linksWithinSite(page: Page): Promise<string[]> {
  const here = new URL(page.url());
  const hrefs = await page.evaluate<string[]>(`[...document.querySelectorAll("a[href]")].map((a) => a.href)`);
  // A fragment that begins with a slash is a page of its own, and its query an anchor in that page.
  const pages = hrefs.map((href) => href.replace(/#(?!\/.).*|(?<=#\/.*)\?.*/, "").replace(/#\/$/, ""));
  const own = pages.filter((url) => url.startsWith(`${here.origin}/`) && url !== `${here.origin}/`);
  return [...new Set(own)];
}

/** The URLs that Chromium loads with status 200 on a tour of a site. */
export async function loadedByBrowser(origin: string, { paths, links }: Tour): Promise<Set<string>> {
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args: ["--no-proxy-server"] });
  const context = await browser.newContext();
  const loaded = new Set<string>();
  let lastReply = 0;
  context.on("response", (response) => {
    lastReply = Date.now();
    if (response.status() === 200 && response.url().startsWith("http")) loaded.add(response.url().replace(/#.*/, ""));
  });
  const open = async (url: string): Promise<Page> => {
    const page = await context.newPage();
    await page.goto(url);
    while (Date.now() - lastReply < QUIET_MS) await sleep(100);
    return page;
  };
  try {
    const further = (await linksWithinSite(await open(origin + paths[0]))).slice(0, links);
    for (const url of [...paths.slice(1).map((path) => origin + path), ...further]) await (await open(url)).close();
  } finally {
    await browser.close();
  }
  return loaded;
}
