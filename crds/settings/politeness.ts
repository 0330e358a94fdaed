import { z } from "zod";
import { matching, positiveWait, size, wait } from "../values/units.ts";

export const identity = z.strictObject({
  contactUrl: matching(/^https?:\/\/[!-~]+$/, "must be an http or https URL", 512)
    .refine((url) => !url.includes("://") || URL.canParse(url), "must be a valid URL")
    .optional()
    .describe("A page that tells site owners who is crawling and why. Sent in User-Agent. A job needs one."),
  from: matching(/^[!-?A-~]+@[A-Za-z0-9-]+([.][A-Za-z0-9-]+)+$/, "must be an email address", 254)
    .optional()
    .describe("An email address that site owners can write to. Sent as From. A job needs one."),
  agent: matching(/^[A-Za-z_-]+$/, "must be letters, - and _", 64)
    .prefault("trawl")
    .describe("The crawler's name in User-Agent, and the name that it looks for in robots.txt."),
  userAgent: matching(/^[ -~]*[{]contactUrl[}][ -~]*$/, "must be ASCII, and hold {contactUrl}", 512)
    .prefault("Mozilla/5.0 (compatible; {agent}/{version} +{contactUrl})")
    .describe("The form of User-Agent."),
  operator: z.string().max(1024).optional().describe("Who runs the crawl. Written in each archive file's header."),
  organization: z.string().max(1024).optional().describe("Who publishes the archive. Written in each file's header."),
  audience: z.string().max(1024).optional().describe("Whom the archive is for. Written in each file's header."),
});

export const robots = z.strictObject({
  policy: z
    .enum(["Obey", "Ignore", "Custom", "MostFavored", "MostFavoredSet"])
    .prefault("Obey")
    .describe(
      "Obey: as RFC 9309 says. Custom: obeys the text in custom instead. MostFavored: fetches what any robot may. " +
        "MostFavoredSet: what any of agents may. The site's robots.txt is archived under every policy.",
    ),
  custom: z.string().max(65536).optional().describe("A robots.txt of your own, for the policy Custom."),
  agents: z
    .array(matching(/^[A-Za-z_-]+$/, "must be letters, - and _", 64))
    .max(64)
    .prefault([])
    .describe("The robots whose rules may be used besides the crawler's own, for the policy MostFavoredSet."),
  masquerade: z
    .boolean()
    .prefault(false)
    .describe("A fetch that only another robot may make has its name as User-Agent."),
  metaTags: z
    .boolean()
    .prefault(true)
    .describe("Follows only the embeds of a page that says nofollow in a meta tag or X-Robots-Tag. Not under Ignore."),
  refresh: positiveWait.prefault("24h").describe("How long a robots.txt is used before it is fetched again."),
});

export const politeness = z.strictObject({
  delayFactor: z.number().min(0).prefault(5).describe("The wait after a fetch, as a multiple of the time it took."),
  minDelay: wait.prefault("3s").describe("The shortest wait between two fetches from a host. Wins over maxDelay."),
  maxDelay: wait.prefault("30s").describe("The longest wait that delayFactor can cause."),
  minInterval: wait.prefault("0s").describe("The shortest time between the starts of two fetches from a host."),
  totalBandwidth: size.prefault(0).describe("Bytes a second for the whole job, on average. 0 is no limit."),
  hostBandwidth: size.prefault(0).describe("Bytes a second from one host, on average. 0 is no limit."),
  maxCrawlDelay: wait
    .prefault("5m")
    .describe("The longest wait that a Crawl-delay, a Retry-After or a 429 can ask for."),
  byDomain: z
    .boolean()
    .prefault(false)
    .describe("The hosts of a registered domain take turns, as if they were one. Needs spec.partitionBy: Domain."),
  perAddress: z
    .int()
    .min(0)
    .prefault(8)
    .describe(
      "The job's most requests at once to one IP address. Each pod has a share, and at least one. 0 is no limit.",
    ),
});

export const retry = z.strictObject({
  max: z
    .int()
    .min(0)
    .prefault(3)
    .describe(
      "How often a URI that fails on a host that is well is retried. It gets one more try before the crawl ends.",
    ),
  delay: wait.prefault("30s").describe("The wait before each retry, and before the first probe of a parked host."),
  giveUpAfter: wait
    .optional()
    .describe(
      "How long a parked host keeps its queue, without pauses and outages of our own network. " +
        "If unset, 6h, or max times delay if that is longer.",
    ),
});
