import { setTimeout as sleep } from "node:timers/promises";
import { type BrowserContext, chromium, type Page } from "playwright-core";

/** A page has loaded all that it will once it has asked for nothing for this long. */
const QUIET_MS = 2000;

/** What a visitor does on a site. */
export interface Tour {
  paths: string[];
  /** How many of the front page's links within the site are opened too. */
  links: number;
}

/** What Chromium has met on a tour. */
export interface Visit {
  /** The URLs that it has loaded with status 200. */
  loaded: Set<string>;
  /** The visible text of each page, by its URL. */
  texts: Map<string, string>;
}

export const CHROMIUM = "/usr/bin/chromium";

async function linksWithinSite(page: Page): Promise<string[]> {
  const here = new URL(page.url());
  const hrefs = await page.evaluate<string[]>(`[...document.querySelectorAll("a[href]")].map((a) => a.href)`);
  // A fragment that begins with a slash is a page of its own, and its query an anchor in that page.
  const pages = hrefs.map((href) => href.replace(/#(?!\/.).*|(?<=#\/.*)\?.*/, "").replace(/#\/$/, ""));
  const own = pages.filter((url) => url.startsWith(`${here.origin}/`) && url !== `${here.origin}/`);
  return [...new Set(own)];
}

/** Gives what opens a page and waits until it has loaded. */
export function opener(context: BrowserContext): (url: string) => Promise<Page> {
  let lastReply = 0;
  context.on("response", () => (lastReply = Date.now()));
  return async (url) => {
    const page = await context.newPage();
    await page.goto(url);
    lastReply = Date.now();
    while (Date.now() - lastReply < QUIET_MS) await sleep(100);
    return page;
  };
}

/** With that of its frames. */
export async function visibleText(page: Page): Promise<string> {
  const texts = page.frames().map((frame) => frame.evaluate<string>(`document.body?.innerText ?? ""`).catch(() => ""));
  return (await Promise.all(texts)).join(" ").replace(/\s+/g, " ").trim();
}

export async function visitLive(origin: string, { paths, links }: Tour): Promise<Visit> {
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--no-proxy-server"] });
  const context = await browser.newContext();
  const visit: Visit = { loaded: new Set(), texts: new Map() };
  context.on("response", (response) => {
    const url = response.url().replace(/#.*/, "");
    if (response.status() === 200 && url.startsWith("http")) visit.loaded.add(url);
  });
  const open = opener(context);
  const urls = paths.map((path) => origin + path);
  try {
    for (const url of urls) {
      const page = await open(url);
      if (url === urls[0]) urls.push(...(await linksWithinSite(page)).slice(0, links));
      visit.texts.set(url, await visibleText(page));
      await page.close();
    }
  } finally {
    await browser.close();
  }
  return visit;
}
