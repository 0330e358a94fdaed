// Compares what Trawl archives of some sites with what Chromium loads on them. See docs/capture.md.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadedByBrowser, type Tour } from "./browse.ts";
import { crawlSite } from "./crawl.ts";
import { serveSites } from "./serve-sites.ts";

const FOLDER = process.env.FIDELITY_DIR ?? "";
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
}

async function measure(name: string): Promise<Result> {
  const origin = `http://${name}.test`;
  const cwd = join(FOLDER, "crawls", name);
  const tour = TOURS[name] ?? FOUR_LINKS;
  const loaded = await loadedByBrowser(origin, tour);
  // No link leads to what a visitor types, so that is a seed.
  const log = await crawlSite(
    tour.paths.map((path) => origin + path),
    cwd,
    process.env.RENDER ?? "Never",
  );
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
  };
}

function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function percent(share: number): string {
  return `${(100 * share).toFixed(0)}%`;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TOURS);
const stop = await serveSites(join(FOLDER, "sites"), names);
const results: Result[] = [];
printRow("Site", "Chromium loads", "Archived", "Wrong guesses", "Other 404s", "Requests");
printRow(...Array<string>(6).fill("---"));
for (const name of names) {
  const result = await measure(name);
  const { loaded, archived, wrongGuesses, otherNotFound, requests } = result;
  printRow(name, loaded, percent(archived / loaded), wrongGuesses, otherNotFound, requests);
  results.push(result);
}
stop();

const sum = (figure: (result: Result) => number): number => results.reduce((total, one) => total + figure(one), 0);
printRow(
  "The mean, or all",
  sum(({ loaded }) => loaded),
  percent(sum(({ loaded, archived }) => archived / loaded) / results.length),
  sum(({ wrongGuesses }) => wrongGuesses),
  sum(({ otherNotFound }) => otherNotFound),
  sum(({ requests }) => requests),
);
console.log(`What each crawl lacks is in ${join(FOLDER, "crawls/NAME/missing.txt")}`);
