import { z } from "zod";
import { regex } from "../values/patterns.ts";
import { parsePlace } from "../values/seeds.ts";
import { sources } from "../values/sources.ts";
import { matching } from "../values/units.ts";

export const pluginName = matching(/^[a-z][a-z0-9-]*$/, "must be lower-case letters, digits and dashes", 63);

const place = z
  .string()
  .max(4096)
  .superRefine((line, context) => {
    const parsed = parsePlace(line) ?? { kind: "invalid", fault: "it is empty" };
    if (parsed.kind === "invalid") context.addIssue({ code: "custom", message: parsed.fault });
  });

const places = z
  .strictObject({
    seeds: z.boolean().optional().describe("Those of the seeds, and of where they redirect to."),
    list: z.array(place).max(10_000).optional().describe("Host names, URLs or SURT prefixes."),
    listsFrom: sources.optional().describe("More of them, one on each line."),
    via: z.boolean().optional().describe("Asks this of the page that led here."),
  })
  .refine(({ seeds, list, listsFrom }) => seeds === true || list || listsFrom, "must have seeds, list or listsFrom");

const clockTime = matching(/^([01][0-9]|2[0-3]):[0-5][0-9]$/, 'must be a time such as "02:30"', 5);
const count = z.int().min(0).optional();

const ofUri = {
  always: z.literal(true).optional().describe("Holds for every URI."),
  uriMatches: regex.optional().describe("A regular expression matches the whole URI."),
  viaMatches: regex.optional().describe("It matches the whole URI of the page that led here."),
  hopPathMatches: regex.optional().describe("It matches the whole hop path, such as LLE."),
  underPrefixes: places.optional().describe("The URI is under the SURT prefix that one of these implies."),
  onHosts: places.optional().describe("It is on one of these hosts."),
  onDomains: places.optional().describe("It is on one of these domains or their subdomains."),
  fileTypes: z
    .array(z.enum(["Image", "Audio", "Video", "Document", "Archive"]))
    .min(1)
    .max(5)
    .optional()
    .describe("Its path ends in a usual extension of one of these."),
  schemes: z
    .array(z.enum(["http", "https", "ftp", "dns"]))
    .min(1)
    .max(4)
    .optional()
    .describe("It has one of these schemes."),
  ports: z.array(z.int().min(1).max(65535)).min(1).max(100).optional().describe("It is on one of these ports."),
  hopsOver: count.describe("It is more hops than this from its seed."),
  linkHopsOver: count.describe("It is more links than this from its seed."),
  transcludedWithin: count.describe("Its last hops are up to this many embeds, and any number of redirects."),
  pathDepthOver: count.describe("Its path has more slashes than this."),
  pathRepeatsOver: z.int().min(1).optional().describe("A run of folders comes more often than this in a row."),
  prerequisite: z.boolean().optional().describe("Whether it is a DNS lookup, a robots.txt or a login."),
  seed: z.boolean().optional().describe("Whether it is a seed."),
  timeOfDay: z
    .strictObject({
      from: clockTime.describe("The first minute."),
      to: clockTime.describe("The minute after the last."),
    })
    .refine(({ from, to }) => from !== to, "must not begin and end at the same time")
    .optional()
    .describe("The time in UTC is in this span, which may pass midnight."),
  plugin: pluginName.optional().describe("The condition of the plugin of this name holds."),
};

const ofReply = {
  contentTypeMatches: regex
    .optional()
    .describe("It matches the reply's whole media type, in lower case and without parameters."),
  statuses: z
    .array(z.int().min(1).max(999))
    .min(1)
    .max(100)
    .optional()
    .describe("The reply has one of these statuses."),
};

const not = z.boolean().optional().describe("Holds when the conditions together do not.");
const decision = z.enum(["Accept", "Reject"]).describe("What happens when the conditions hold.");

// A rule whose one condition was misspelt and pruned must not come to hold for everything.
const A_CONDITION = "must have a condition, or always: true";
const hasCondition = (value: object): boolean => Object.keys(value).some((key) => key in ofUri || key in ofReply);

const anyConditions = z.strictObject({ ...ofUri, ...ofReply, not });

/** `conditions` marks the fields that the reference lists once for all their uses. */
const SHARED = { conditions: Object.keys(anyConditions.shape) };

export const conditions = anyConditions.refine(hasCondition, A_CONDITION).meta(SHARED);
export const uriConditions = z
  .strictObject({ ...ofUri, not })
  .refine(hasCondition, A_CONDITION)
  .meta(SHARED);
export const scopeRule = z
  .strictObject({ decision, ...ofUri, not })
  .refine(hasCondition, A_CONDITION)
  .meta(SHARED);
export const replyRule = anyConditions.extend({ decision }).refine(hasCondition, A_CONDITION).meta(SHARED);

export const EXTRACTORS = [
  "headers",
  "html",
  "css",
  "javascript",
  "markdown",
  "media",
  "swf",
  "pdf",
  "xml",
  "sitemaps",
  "feeds",
  "ftpListings",
  "universal",
] as const;

export const extractRule = anyConditions
  .extend({
    decision,
    extractors: z
      .array(z.enum(EXTRACTORS))
      .min(1)
      .max(16)
      .optional()
      .describe("The extractors that the rule is about. Unset is all, plugins' too."),
  })
  .refine(hasCondition, A_CONDITION)
  .meta(SHARED);

export type Conditions = z.output<typeof conditions>;
export type Places = z.output<typeof places>;
export type Rule = z.output<typeof extractRule>;
export type Extractor = (typeof EXTRACTORS)[number];

export function needsReply(when: Conditions): boolean {
  return Object.keys(when).some((key) => key in ofReply);
}
