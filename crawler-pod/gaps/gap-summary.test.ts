import { expect, test } from "vitest";
import { entryFilter } from "../logs/log-search.ts";
import { summarizeGaps } from "./gap-summary.ts";
import { loggedGaps } from "./logged-gaps.ts";

const at = (path) => `http://a.test/${path}`;

/** Lines of crawl.log from "status path hops notes", a second apart. */
function logsOf(crawl, embeds = [], scope = []) {
  const lines = crawl.map((text, second) => {
    const [status, path, hops = "L", notes = "-"] = text.split(" ");
    return `2026-01-01T00:00:0${second}.000Z ${status.padStart(5)} 9 ${at(path)} ${hops} ${at("via")} x/y #001 - - - ${notes}`;
  });
  const logs = {
    crawl: lines,
    scope,
    embeds: embeds.map((line) => line.replace(/ (\S+)/g, (_, path) => ` ${at(path)}`)),
  };
  return async function* (log, grep) {
    // A line in each page, so that none can count on another being near.
    for (const line of logs[log]) yield entryFilter({ grep })([line]);
  };
}

async function summaryOf(read, options) {
  return summarizeGaps([(await loggedGaps(read, true)).values()], read, options);
}

test.each([
  ["-2 x", "error", "trawl patch"],
  ["401 x", "error", "credentials"],
  ["200 x E disconnectTrunc", "error", "trawl patch"],
  ["200 x E unexpectedHtml", "error", "trawl patch"],
  ["503 x X 3t", "error", "trawl patch"],
  ["-9998 x -", "robots.txt", "robots.policy, or trawl patch --ignore-robots"],
  ["-5000 x E rejectedBy:a_-_line_among_the_seeds", "scope", "a - line among the seeds, or trawl patch --ignore-scope"],
  ["-5002 x E addressRefused:10.0.0.1", "scope", "fetch.allowNetworks"],
  ["200 x L unwritten", "scope", "output.rules"],
  ["-5003 x L Q:perHost.bytes", "quota", "quotas.perHost.bytes"],
  ["200 x LR lenTrunc", "limit", "fetch.maxLength"],
  ["-3000 x L noRoom:9", "limit", "spec.storage.size"],
  ["-5010 x L trap:catchAll", "trap", "traps.catchAll"],
])("%s is put down to %s", async (line, cause, mend) => {
  expect((await summaryOf(logsOf([line]))).groups).toMatchObject([{ cause, mend, uris: 1, pages: 1 }]);
});

test.each([
  ["a revisit", ["304 x L duplicate:server-not-modified"]],
  ["robots.txt and where it leads", ["404 robots.txt P", "500 rules PR"]],
  ["a wrong guess", ["404 x LX", "-5011 y LX guess:plain", "-6 z LXR"]],
  ["the icon that no page names", ["-9998 favicon.ico I"]],
  ["a probe for a trap", ["500 x LI trapProbe:catchAll"]],
  ["a page that a user has ruled out", ["-6000 x", "-5000 y L rejectedBy:scope.rules[0]"]],
  ["a failure that is mended", ["500 x", "200 x L patch:1"]],
  ["a failure after a whole capture", ["200 x", "-5003 x L Q:perHost.documents"]],
  ["a failure that a redirect has followed", ["404 x", "301 x"]],
])("%s is no gap", async (_, lines) => {
  expect((await summaryOf(logsOf(lines))).uris).toBe(0);
});

test("a redirect that has been followed by a failure is a gap, as after a cookie check", async () => {
  expect((await summaryOf(logsOf(["302 x", "500 x LR"]))).uris).toBe(1);
});

test("a page counts once, through any chain of parts and in whatever order they are logged", async () => {
  const embeds = ["part a b", "part b c", "part c a gone", "page 1 a gone", "page 2 b", "page 3 fine", "page 1 a"];
  const summary = await summaryOf(
    logsOf(["404 gone E", "404 loaded LX", "404 wrong LX"], [...embeds, "page 4 loaded"]),
  );
  expect(summary).toMatchObject({ uris: 2, pages: 3, pagesAtLeast: false });
});

test("an embed that a rule kept out is a gap unless another page has brought it in", async () => {
  const scope = ["kept E", "brought E", "link L"].map((one) => `time REJECT ${at(one)} ${at("via")} scope.rules[2]`);
  const { groups } = await summaryOf(logsOf(["200 brought LE"], [], scope));
  expect(groups).toMatchObject([{ uris: 1, example: { url: at("kept") }, mend: expect.stringContaining("rules[2]") }]);
});

test("with more gaps than it may remember, all are counted and the pages are a lower bound", async () => {
  const read = logsOf(["404 a E", "404 b E", "404 c E"], ["page 1 a", "page 2 c", "page 3 c"]);
  expect(await summaryOf(read, { remembered: 1 })).toMatchObject({ uris: 3, pages: 2, pagesAtLeast: true });
});
