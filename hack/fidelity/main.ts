// Compares what Trawl archives of some sites with what Chromium loads on them. See docs/capture.md.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Tour, visitLive } from "./browse.ts";
import { crawlSite } from "./crawl.ts";
import { textsInPywb, textsInReplay } from "./replay.ts";
import { serveSites } from "./serve-sites.ts";
import { compareSpeeds, MANUALS } from "./speed.ts";

const FOLDER = process.env.FIDELITY_DIR ?? "";
const RENDER = process.env.RENDER ?? "Never";
const FRONT_PAGE: Tour = { paths: ["/"], links: 0 };
const FOUR_LINKS: Tour = { paths: ["/"], links: 4 };

const TOURS: Record<string, Tour> = {
  "swagger-ui": FRONT_PAGE,
  "mkdocs-material": { paths: ["/", "/?q=hooks"], links: 4 },
  docusaurus: FOUR_LINKS,
  docsify: FOUR_LINKS,
  tinymce: FRONT_PAGE,
  hls: FRONT_PAGE,
  svgedit: FRONT_PAGE,
};

interface Result {
  loaded: number;
  archived: number;
  /** Guesses that got a 404. */
  wrongGuesses: number;
  /** So that a wrong guess cannot hide under another kind of hop. */
  otherNotFound: number;
  requests: number;
  pages: number;
  /** The pages with the live one's text: in `trawl replay`, through pywb as a proxy, and as pywb rewrites them. */
  sameText: number[];
}

async function countSameTexts(cwd: string, live: Map<string, string>): Promise<number[]> {
  const urls = [...live.keys()];
  const replays = {
    trawl: await textsInReplay(join(cwd, "out"), live),
    proxy: await textsInPywb(cwd, live, "proxy"),
    rewriting: await textsInPywb(cwd, live, "rewriting"),
  };
  writeFileSync(join(cwd, "texts.json"), JSON.stringify({ urls, live: [...live.values()], ...replays }, undefined, 2));
  return Object.values(replays).map((texts) => urls.filter((url, index) => texts[index] === live.get(url)).length);
}

async function measure(name: string): Promise<Result> {
  const origin = `http://${name}.test`;
  const cwd = join(FOLDER, "crawls", name);
  const tour = TOURS[name] ?? FOUR_LINKS;
  const { loaded, texts } = await visitLive(origin, tour);
  // No link leads to what a visitor types, so that is a seed.
  const seeds = tour.paths.map((path) => origin + path);
  const log = await crawlSite(seeds, cwd, RENDER);
  const archived = new Set(log.filter(({ status }) => status === 200).map(({ url }) => url));
  const missing = [...loaded].filter((url) => !archived.has(url));
  writeFileSync(join(cwd, "missing.txt"), missing.map((url) => `${url}\n`).join(""));
  const notFound = log.filter(({ status }) => status === 404);
  const wrongGuesses = notFound.filter(({ hops }) => /XR*$/.test(hops)).length;
  return {
    loaded: loaded.size,
    archived: loaded.size - missing.length,
    wrongGuesses,
    otherNotFound: notFound.length - wrongGuesses,
    requests: log.filter(({ status }) => status >= 100).length,
    pages: texts.size,
    sameText: await countSameTexts(cwd, texts),
  };
}

function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function percent(share: number): string {
  return `${(100 * share).toFixed(0)}%`;
}

async function printFidelity(names: string[]): Promise<void> {
  const results: Result[] = [];
  const figures = ["Chromium loads", "Archived", "Wrong guesses", "Other 404s", "Requests"];
  printRow("Site", ...figures, "Pages", "Same text: trawl replay", "pywb proxy", "pywb rewriting");
  printRow(...Array<string>(10).fill("---"));
  for (const name of names) {
    const result = await measure(name);
    const { loaded, archived, wrongGuesses, otherNotFound, requests, pages, sameText } = result;
    printRow(name, loaded, percent(archived / loaded), wrongGuesses, otherNotFound, requests, pages, ...sameText);
    results.push(result);
  }
  const sum = (figure: (result: Result) => number): number => results.reduce((total, one) => total + figure(one), 0);
  printRow(
    "The mean, or all",
    sum(({ loaded }) => loaded),
    percent(sum(({ loaded, archived }) => archived / loaded) / results.length),
    sum(({ wrongGuesses }) => wrongGuesses),
    sum(({ otherNotFound }) => otherNotFound),
    sum(({ requests }) => requests),
    sum(({ pages }) => pages),
    ...[0, 1, 2].map((index) => sum(({ sameText }) => sameText[index] ?? 0)),
  );
  console.log(`What each crawl lacks is in ${join(FOLDER, "crawls/NAME")}: missing.txt, and texts.json`);
}

const isSpeed = process.argv[2] === "speed";
const named = process.argv.slice(isSpeed ? 3 : 2);
const names = named.length > 0 ? named : [...Object.keys(TOURS), ...(isSpeed ? MANUALS : [])];
const stop = await serveSites(join(FOLDER, "sites"), names);
if (isSpeed) for await (const row of compareSpeeds(names, FOLDER)) printRow(...row);
else await printFidelity(names);
stop();
