import { isIP } from "node:net";
import { z } from "zod";
import { FRAMING_HEADER, HEADER_NAME } from "../values/header-names.ts";
import { objectName } from "../values/object-name.ts";
import { sources } from "../values/sources.ts";
import { matching, positiveSize, positiveWait } from "../values/units.ts";
import { replyRule } from "./conditions.ts";

function isNetwork(text: string): boolean {
  const [, address = "", bits = "0"] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

function isDnsServer(text: string): boolean {
  const [, v4 = "", v6 = "", port = "0"] = /^(?:([\d.]+)|\[(.+)\]):(\d+)$/.exec(text) ?? [];
  return isIP(text) !== 0 || ((isIP(v4) === 4 || isIP(v6) === 6) && Number(port) > 0 && Number(port) < 65536);
}

/** Why a request header cannot be set, if it cannot. */
export function headerFault(name: string, value: string): string | undefined {
  if (!HEADER_NAME.test(name) || name.length > 128) return "is not a header's name";
  if (/^(proxy-)?authorization$/i.test(name)) return "would put a password in the settings; use credentials";
  if (/^(user-agent|from)$/i.test(name)) return "is set by identity";
  if (FRAMING_HEADER.test(name)) return "is set by the crawler";
  return /^[\t -~]{0,4096}$/.test(value) ? undefined : "must be at most 4096 ASCII characters";
}

const headers = z.record(z.string(), z.string()).superRefine((all, context) => {
  for (const [name, value] of Object.entries(all)) {
    const message = headerFault(name, value);
    if (message) context.addIssue({ code: "custom", path: [name], message });
  }
});

const tls = z.strictObject({
  trust: z
    .enum(["Open", "Loose", "Normal", "Strict"])
    .prefault("Open")
    .describe(
      "Open: any certificate. Loose: any that is within its dates. Normal: it must be signed by a trusted CA. " +
        "Strict: it must name the host too.",
    ),
  caFrom: sources.prefault([]).describe("CA certificates in PEM form, trusted besides Node's own."),
  legacy: z
    .boolean()
    .prefault(true)
    .describe("Also speaks TLS 1.0 and 1.1, weak ciphers and short keys, for old servers."),
});

const proxy = z.strictObject({
  url: matching(
    /^(http:\/\/([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?)?$/,
    "must be a URL such as http://proxy:3128, with no credentials",
    300,
  )
    .refine((url) => url === "" || URL.canParse(url), "must be a valid URL")
    .prefault("")
    .describe("An HTTP proxy for http and https. Its address must be public or in allowNetworks. Empty is none."),
  secretName: objectName.optional().describe("A Secret with the proxy's username and password."),
  resolveLocally: z
    .boolean()
    .prefault(true)
    .describe(
      "Hosts are still looked up, archived and checked against allowNetworks. If false, only the proxy resolves.",
    ),
});

export const fetch = z.strictObject({
  concurrency: z.int().min(1).max(20_000).prefault(200).describe("The most fetches at once in a pod, one to a host."),
  timeout: positiveWait.prefault("20m").describe("A longer download is cut, kept and marked timeTrunc."),
  idleTimeout: positiveWait.prefault("20s").describe("The longest wait for a lookup, a connection or the next byte."),
  maxLength: positiveSize.prefault("10Gi").describe("A longer body is cut, kept and marked lenTrunc."),
  midFetchRules: z
    .array(replyRule)
    .max(100)
    .prefault([])
    .describe("Asked when the head has come. If the last rule that holds rejects, the body is not downloaded."),
  headers: headers
    .prefault({})
    .describe("More request headers, or others in place of Accept. An empty value leaves one out."),
  compression: z
    .boolean()
    .prefault(false)
    .describe(
      "Asks for gzip, br and zstd. Replies are archived as they come, and not every replay tool decodes all three.",
    ),
  http2: z
    .boolean()
    .prefault(false)
    .describe("Offers HTTP/2 to HTTPS servers. Such a reply is archived with a head in the form of HTTP/1.1."),
  referer: z.boolean().prefault(true).describe("Sends Referer."),
  cookies: z.boolean().prefault(true).describe("Keeps cookies and sends them back."),
  startCookies: z
    .strictObject({
      secretName: objectName.describe("A Secret with the file."),
      key: matching(/^[A-Za-z0-9_.-]+$/, "must be a Secret's key", 253)
        .prefault("cookies.txt")
        .describe("Its key there."),
    })
    .optional()
    .describe("Cookies that a browser has exported, in the Netscape format. An edit of the Secret is followed."),
  tls: tls.prefault({}).describe("Which HTTPS servers are trusted."),
  proxy: proxy.prefault({}).describe("A proxy to fetch through."),
  dnsServers: z
    .array(z.string().max(64).refine(isDnsServer, "must be an IP address, with or without a port"))
    .max(16)
    .prefault([])
    .describe("Resolvers to use in place of the system's, such as 192.0.2.1 or 127.0.0.1:5353."),
  dnsQueriesPerSecond: z
    .int()
    .min(0)
    .max(1_000_000)
    .prefault(200)
    .describe(
      "The most DNS queries that a pod makes in a second, two for each host. Cloud resolvers drop those above about " +
        "1,000 for a whole node. 0 is no bound.",
    ),
  dnsRefresh: positiveWait.prefault("6h").describe("How long a host's addresses are used before the next lookup."),
  allowNetworks: z
    .array(z.string().max(64).refine(isNetwork, "must be a network such as 10.0.0.0/8 or fd00::/8"))
    .max(256)
    .prefault([])
    .describe("Networks that may be crawled although they are not public, such as 10.1.0.0/16."),
});
