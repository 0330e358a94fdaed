import { isIP } from "node:net";
import { z } from "zod";
import { scopeRule } from "./rules.ts";
import { duration, matching, positiveSize, positiveWait, size, wait } from "./units.ts";

function isNetwork(text: string): boolean {
  const [, address = "", bits = "0"] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

function isDnsServer(text: string): boolean {
  const [, v4 = "", v6 = "", port = "0"] = /^(?:([\d.]+)|\[(.+)\]):(\d+)$/.exec(text) ?? [];
  return isIP(text) !== 0 || ((isIP(v4) === 4 || isIP(v6) === 6) && Number(port) > 0 && Number(port) < 65536);
}

const identity = z.strictObject({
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
});

const scope = z.strictObject({
  preset: z
    .enum(["Prefix", "Broad", "Domain", "Host", "Path", "None"])
    .prefault("Prefix")
    .describe(
      "What the seeds bring into scope. Prefix: the SURT prefixes that they imply. Broad: everything. " +
        "Domain: their domains and subdomains. Host: their hosts. Path: their folders. " +
        "None: only the seeds and what rules accept.",
    ),
  maxHops: z.int().min(0).prefault(20).describe("The most hops from a seed. Embeds may go maxTransHops further."),
  maxTransHops: z
    .int()
    .min(0)
    .max(20)
    .prefault(2)
    .describe("The most embeds in a row that are followed out of scope. Redirects do not count."),
  maxRedirects: z.int().min(0).max(40).prefault(20).describe("The most redirects in a row. No rule lifts this limit."),
  maxPathDepth: z.int().min(1).prefault(20).describe("The most slashes in a path."),
  rules: z
    .array(scopeRule)
    .max(1000)
    .prefault([])
    .describe("Applied after the preset and its limits. The last rule whose condition holds decides."),
});

const robots = z.strictObject({
  policy: z
    .enum(["Obey", "Ignore"])
    .prefault("Obey")
    .describe("Whether robots.txt is obeyed, as RFC 9309 says. It is archived either way."),
  refresh: positiveWait.prefault("24h").describe("How long a robots.txt is used before it is fetched again."),
});

const politeness = z.strictObject({
  delayFactor: z.number().min(0).prefault(5).describe("The wait after a fetch, as a multiple of the time it took."),
  minDelay: wait.prefault("3s").describe("The shortest wait between two fetches from a host. Wins over maxDelay."),
  maxDelay: wait.prefault("30s").describe("The longest wait that delayFactor can cause."),
  minInterval: wait.prefault("0s").describe("The shortest time between the starts of two fetches from a host."),
  totalBandwidth: size.prefault(0).describe("Bytes a second for the whole job, on average. 0 is no limit."),
  maxCrawlDelay: wait.prefault("5m").describe("The longest wait that a Crawl-delay or a Retry-After can ask for."),
});

const retry = z.strictObject({
  max: z.int().min(0).prefault(3).describe("How often a failed lookup or connection, a 429 or a 503 is tried again."),
  delay: wait.prefault("30s").describe("How long the host is left alone before each retry."),
});

const fetch = z.strictObject({
  concurrency: z.int().min(1).max(20_000).prefault(200).describe("The most fetches at once in a pod, one to a host."),
  timeout: positiveWait.prefault("20m").describe("A longer download is cut, kept and marked timeTrunc."),
  idleTimeout: positiveWait.prefault("20s").describe("The longest wait for a lookup, a connection or the next byte."),
  maxLength: positiveSize.prefault("10Gi").describe("A longer body is cut, kept and marked lenTrunc."),
  dnsServers: z
    .array(z.string().max(64).refine(isDnsServer, "must be an IP address, with or without a port"))
    .max(16)
    .prefault([])
    .describe("Resolvers to use in place of the system's, such as 192.0.2.1 or 127.0.0.1:5353."),
  dnsRefresh: positiveWait.prefault("6h").describe("How long a host's addresses are used before the next lookup."),
  allowNetworks: z
    .array(z.string().max(64).refine(isNetwork, "must be a network such as 10.0.0.0/8 or fd00::/8"))
    .max(256)
    .prefault([])
    .describe("Networks that may be crawled although they are not public, such as 10.1.0.0/16."),
});

const output = z.strictObject({
  formats: z
    .array(z.enum(["ARC"]))
    .min(1)
    .max(8)
    .prefault(["ARC"])
    .describe("The archive formats to write."),
  compress: z.boolean().prefault(true).describe("Compresses each record as a gzip member of its own."),
  prefix: matching(/^[A-Za-z0-9][A-Za-z0-9._-]*$/, "must be letters, digits, dots, - and _", 64)
    .prefault("IAH")
    .describe("The start of each archive file's name."),
  maxFileSize: positiveSize.prefault("100Mi").describe("A file is closed at this size. A record is never split."),
  minFreeSpace: size
    .prefault("256Mi")
    .describe("With less room than this on a volume, the job pauses until there is more."),
});

const limits = z.strictObject({
  documents: z.int().min(0).prefault(0).describe("Downloads, DNS records and robots.txt included. 0 is no limit."),
  bytes: size.prefault(0).describe("Bytes downloaded, headers included. 0 is no limit."),
  duration: duration.prefault(0).describe("Time spent crawling, without pauses. 0 is no limit."),
});

/** Its input is what users write, every field optional. Its output has the defaults, in milliseconds and bytes. */
export const settingsSchema = z.strictObject({
  identity: identity.prefault({}).describe("Who is crawling."),
  scope: scope.prefault({}).describe("Which URIs belong to the crawl."),
  robots: robots.prefault({}).describe("How robots.txt is treated."),
  politeness: politeness.prefault({}).describe("How long a host rests between fetches."),
  retry: retry.prefault({}).describe("What happens after a failure that may pass."),
  fetch: fetch.prefault({}).describe("Lookups, connections and downloads."),
  output: output.prefault({}).describe("The archive files."),
  limits: limits.prefault({}).describe("The crawl ends, as Succeeded, when it reaches any of these."),
});

export type WrittenSettings = z.input<typeof settingsSchema>;
export type Settings = z.output<typeof settingsSchema>;
