// The filters and policies of Heritrix 1.
import { expect, test } from "vitest";
import { object, orderWith, orderXml, values } from "../support/heritrix-jobs.ts";
import { imported } from "../support/imported-job.ts";

const matching = (regexp, all = {}) => object(regexp, "URIRegExpFilter", values({ regexp, ...all }));
const anyOf = (name, filters, ifMatches = true) =>
  object(
    name,
    "OrFilter",
    `${values({ "if-matches-return": ifMatches })}<map name="filters">${filters.join("")}</map>`,
  );
const deeperThan = (depth) =>
  object("deep", "PathDepthFilter", values({ "max-path-depth": depth, "path-less-or-equal-return": false }));
const scope = (inner, kind = "DomainScope") =>
  orderWith(object("scope", kind, values({ seedsfile: "seeds.txt" }) + inner));

test.each([
  [
    "an exclude-filter",
    anyOf("exclude-filter", [matching(".*cal.*"), deeperThan(2)]),
    ["a.test/b/c", "sub.a.test/"],
    ["a.test/cal", "a.test/b/c/d", "b.test/"],
  ],
  [
    "an inverted one",
    anyOf("exclude-filter", [matching(".*/news/.*"), matching("(?i).*\\.test/")], false),
    ["a.test/news/1", "sub.a.test/"],
    ["a.test/sport/1", "b.test/news/1"],
  ],
  ["an inverted one that is empty", anyOf("exclude-filter", [], false), ["a.test/x"], ["b.test/x"]],
  [
    "one OrFilter in another",
    anyOf("exclude-filter", [matching(".*/a"), anyOf("inner", [matching(".*/[ab]?"), deeperThan(1)], false)]),
    ["a.test/b", "a.test/c/d"],
    ["a.test/a", "a.test/c"],
  ],
  [
    "a force-accept-filter",
    anyOf("exclude-filter", [matching(".*/old/.*")]) + anyOf("force-accept-filter", [matching(".*/keep")]),
    ["a.test/old/keep", "b.test/keep"],
    ["a.test/old/x", "b.test/x"],
  ],
  [
    "a filter that counts the first of a run",
    anyOf("exclude-filter", [object("trap", "PathologicalPathFilter", values({ repetitions: 3 }))]),
    ["a.test/x/x/y"],
    ["a.test/x/x/x/y"],
  ],
  [
    "limits on hops",
    values({ "max-link-hops": 2, "max-trans-hops": 2 }) +
      object("transitiveFilter", "TransclusionFilter", values({ "max-speculative-hops": 0, "max-referral-hops": 1 })),
    ["a.test/ LL", "b.test/ LLE", "b.test/ LER"],
    ["a.test/ LLL", "b.test/ LX", "b.test/ LRR", "b.test/ LEEE"],
  ],
  [
    "files from any host",
    object("additionalScopeFocus", "FilePatternFilter", values({ "use-default-patterns": "Images" })),
    ["b.test/x.JPG"],
    ["b.test/x.pdf"],
  ],
])("a classic scope keeps %s", async (_, inner, accepted, rejected) => {
  const job = await imported(scope(inner));
  expect([job.pauses, job.inScope(...accepted, ...rejected)]).toEqual([[], accepted]);
});

test("filters that Trawl cannot combine pause the job", async () => {
  const trap = object("trap", "PathologicalPathFilter");
  const { pauses } = await imported(scope(anyOf("exclude-filter", [matching(".*/"), trap], false)));
  expect(pauses).toEqual([expect.stringMatching(/name="exclude-filter".*cannot combine/)]);
});

test("a transclusion rule after another keeps its limit on guesses", async () => {
  const rules =
    object("depth", "TooManyPathSegmentsDecideRule") +
    object("embeds", "TransclusionDecideRule", values({ "max-trans-hops": 3, "max-speculative-hops": 1 }));
  const job = await imported(orderXml({ rules }));
  expect(job.inScope("b.test/ EXE", "b.test/ XEX")).toEqual(["b.test/ EXE"]);
});

test.each([
  ["org.archive.crawler.frontier.HostnameQueueAssignmentPolicy", { perHost: { documents: 50 } }, 0],
  ["org.archive.crawler.frontier.TopmostAssignedSurtQueueAssignmentPolicy", { perDomain: { documents: 50 } }, 0],
  ["dk.netarkivet.harvester.harvesting.DomainnameQueueAssignmentPolicy", { perDomain: { documents: 50 } }, 0],
  ["org.example.HostnameQueueAssignmentPolicy", { perHost: { documents: 50 } }, 1],
])("a quota follows the queues of %s", async (policy, quotas, paused) => {
  const more = `<map name="pre-fetch-processors">${object("quota", "QuotaEnforcer", values({ "group-max-fetch-successes": 50 }))}</map>`;
  const xml = orderXml({ more }).replace(
    '<string name="max-retries">',
    `${values({ "queue-assignment-policy": policy })}$&`,
  );
  const { settings, pauses } = await imported(xml);
  expect([settings.quotas, pauses.length]).toEqual([quotas, paused]);
});

test("a writer of one's own is listed, and the job would still archive", async () => {
  const job = await imported(orderXml().replace("org.archive.ARCWriterProcessor", "org.example.Depositor"));
  expect([job.at("a.test/").written, job.pauses]).toEqual([["WARC"], [expect.stringContaining("Depositor")]]);
});

test("the operator, the organization and the audience come over", async () => {
  const meta = "<operator>Ann</operator><organization>Town</organization><audience>All</audience></meta>";
  const { settings } = await imported(orderXml().replace("</meta>", meta));
  expect(settings.identity).toMatchObject({ operator: "Ann", organization: "Town", audience: "All" });
});
