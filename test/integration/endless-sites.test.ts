// Traps end by themselves, and the real sites that look most like them are crawled whole.
import { expect, test } from "vitest";
import { readLog } from "../support/crawl-output.ts";
import { randomFrom } from "../support/generated-web.ts";
import { localJob } from "../support/local-crawl.ts";
import { html, startWeb } from "../support/test-web.ts";

const MISSING = { status: 404 };
const range = (length, first = 0) => Array.from({ length }, (_, n) => first + n);
const links = (...targets) => targets.map((target) => `<a href="${target}">more</a>`).join("");
const numberIn = (path) => Number(/-?\d+/.exec(path)?.[0] ?? 1);
const random = randomFrom(1);
const word = () =>
  range(8)
    .map(() => String.fromCharCode(97 + 26 * random()))
    .join("");
const YEAR = new Date().getUTCFullYear();
/** Months before this year's January that have an event. */
const EVENTS = [18, 36, 54];

function calendar(path, hasDays) {
  if (/^\/event\/|\/\d+\/\d+\/\d+$/.test(path)) return html("An event, or a day");
  const [year = YEAR, month = 1] = path.match(/\d+/g)?.map(Number) ?? [];
  const date = (offset) => new Date(new Date(0).setUTCFullYear(year, month - 1 + offset));
  const pathOf = (offset) => `/cal/${date(offset).getUTCFullYear()}/${date(offset).getUTCMonth() + 1}`;
  const ago = 12 * (YEAR - year) + 1 - month;
  const events = EVENTS.includes(ago) ? `<a href="/event/${ago}">Concert</a>` : "<p>Keine Termine</p>";
  const days = hasDays ? links(...range(3, 1).map((day) => `${pathOf(0)}/${day}`)) : "";
  const title = date(0).toLocaleString("de", { month: "long", year: "numeric" });
  return html(`<h1>${title}</h1><p>${word()}</p>${events}${days}${links(pathOf(-1), pathOf(1))}`);
}

/** Each with its kind and the most requests that it may cost. */
const TRAPS = {
  same: ["catchAll", 10, () => html('<a href="a/">x</a><script src="b/c.js"></script>')],
  echo: [
    "catchAll",
    20,
    ({ path }) => html(`You asked for ${path} at ${Date.now()} ${links("a/", "b/", "c/d.html", "e/f/")}`),
  ],
  sorts: [
    "growingQueries",
    10,
    ({ path }) => html(links(...(path === "/" ? ["/l?q=1"] : [`${path}&sort=a`, `${path}&view=b`]))),
  ],
  unmarked: ["growingQueries", 10, ({ path }) => html(links(`${path}&sort=a`, `${path}&view=b`))],
  tokens: [
    "growingQueries",
    20,
    ({ path }) => html(links(...(path === "/" ? ["/l?q=1"] : range(2).map(() => `${path}&t=${word()}`)))),
  ],
  login: [
    "growingQueries",
    70,
    ({ path }) => html(links(...["/in", "/up"].map((to) => `${to}?next=${encodeURIComponent(path)}`))),
  ],
  months: ["similarPages", 130, ({ path }) => calendar(path, false)],
  days: ["similarPages", 500, ({ path }) => calendar(path, true)],
  pager: [
    "similarPages",
    130,
    ({ path }) => {
      const page = numberIn(path);
      if (path.startsWith("/item")) return html("An item");
      return html(
        `Page ${page} ${page <= 40 ? links(`/item/${page}`) : "<p>No results</p>"} ${links(`/list?page=${page + 1}`)}`,
      );
    },
  ],
};

/** Each with the number of its pages. */
const REAL_SITES = {
  // Far more pages than hops, and nothing but numbers to tell them apart.
  listing: [
    1 + 59 + 120,
    ({ path }) => {
      const n = numberIn(path);
      if (path.startsWith("/article")) return html(`Article ${n}`);
      return n > 60
        ? MISSING
        : html(links(`/article/${2 * n}`, `/article/${2 * n + 1}`, ...(n < 60 ? [`/page/${n + 1}`] : [])));
    },
  ],
  // It answers for any number, but knows its last.
  chain: [
    80,
    ({ path }) => html(`Article ${numberIn(path)} ${numberIn(path) < 80 ? links(`/a/${numberIn(path) + 1}`) : ""}`),
  ],
  folders: [
    31,
    ({ path }) => (/^\/([ab]\/){0,4}$/.test(path) ? html(path.length < 9 ? links("a/", "b/") : "") : MISSING),
  ],
  facets: [
    8,
    ({ path }) => {
      const further = ["a", "b", "c"].filter((tag) => tag > (path.at(-1) ?? ""));
      return html(
        `Results ${word()} ${links(...further.map((tag) => `${path}${path === "/" ? "?" : "&"}tag=${tag}`))}`,
      );
    },
  ],
};

async function startSites() {
  const web = await startWeb((request) => {
    if (request.path === "/robots.txt") return MISSING;
    const name = request.host.split(".")[0];
    return (TRAPS[name] ?? REAL_SITES[name]).at(-1)(request);
  });
  return Object.assign(web, { pagesOf: (name) => web.pages().filter((page) => page.startsWith(`${name}.test`)) });
}

const seedsOf = (sites) => Object.keys(sites).map((name) => `${name}.test/`);
const PLAIN = { extract: { favicon: false }, scope: { maxPathRepeats: 9 } };

test("each trap is cut and told of, across a kill and a resize, and real sites are crawled whole", async () => {
  const web = await startSites();
  const job = localJob(web, [...seedsOf(TRAPS), ...seedsOf(REAL_SITES)], PLAIN);
  const killed = job.start();
  await expect.poll(() => job.status().traps?.length).toBeGreaterThan(1);
  await killed.signalGroup("SIGKILL");
  const { log, warnings } = await job.finish(job.start("--replicas", "2"));
  const linesOf = (name) => log.filter(({ url }) => url.includes(`//${name}.test`));

  const { traps } = job.status();
  expect(traps.map(({ host, kind }) => `${host} ${kind}`).sort()).toEqual(
    Object.entries(TRAPS)
      .map(([name, [kind]]) => `${name}.test ${kind}`)
      .sort(),
  );
  for (const { host, kind, cut, example, rule } of traps) {
    const name = host.split(".")[0];
    const cuts = linesOf(name).filter(({ status }) => status === -5010);
    expect(linesOf(name).filter(({ status }) => status > 0).length, name).toBeLessThan(TRAPS[name][1]);
    expect(cuts.map(({ notes }) => notes)).toEqual(Array(cut).fill(`trap:${kind}`));
    expect(cuts.map(({ url }) => url)).toContain(example);
    expect(example).toMatch(new RegExp(`^${rule.uriMatches}$`));
    expect(web.url(`${host}/`)).not.toMatch(new RegExp(`^${rule.uriMatches}$`));
    expect(warnings).toContainEqual(expect.stringContaining(`traps.${kind}: on ${host}`));
    expect(readLog(job.out, "alerts.log").join("\n")).toContain(example);
  }

  // What is real in a trap is kept, also beyond a year and a half with nothing in it.
  const real = [...EVENTS.map((ago) => `months.test/event/${ago}`), "days.test/event/54", "pager.test/item/40"];
  expect(web.pages()).toEqual(expect.arrayContaining(real));
  for (const [name, [count]] of Object.entries(REAL_SITES)) {
    const pages = linesOf(name).filter(({ status, hops }) => status === 200 && !hops.endsWith("I"));
    expect(pages.length, name).toBe(count);
  }
});

test("each check can be turned off for a domain", async () => {
  const web = await startSites();
  const names = ["same", "sorts", "months"];
  const overrides = names.map((name) => ({ domain: `${name}.test`, settings: { traps: { [TRAPS[name][0]]: false } } }));
  const job = localJob(
    web,
    names.map((name) => `${name}.test/`),
    { ...PLAIN, scope: { maxHops: 5, maxPathRepeats: 9 }, overrides },
  );
  await job.finish();
  expect([job.status().traps, names.map((name) => web.pagesOf(name).length)]).toEqual([undefined, [12, 32, 12]]);
});
