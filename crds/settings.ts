import { z } from "zod";
import { browser } from "./settings/browser.ts";
import { conditions, needsReply } from "./settings/conditions.ts";
import { credential } from "./settings/credentials.ts";
import { extract } from "./settings/extract.ts";
import { fetch } from "./settings/fetch.ts";
import { frontier, limits, quotas } from "./settings/frontier.ts";
import { logs } from "./settings/logs.ts";
import { output } from "./settings/output.ts";
import { plugin } from "./settings/plugins.ts";
import { identity, politeness, retry, robots } from "./settings/politeness.ts";
import { dedup, revisit } from "./settings/repeats.ts";
import { canonicalization, scope } from "./settings/scope.ts";
import { traps } from "./settings/traps.ts";
import { matching } from "./values/units.ts";

const groups = {
  identity: identity.prefault({}).describe("Who is crawling."),
  scope: scope.prefault({}).describe("Which URIs belong to the crawl."),
  traps: traps.prefault({}).describe("Which endless parts of a site are cut."),
  canonicalization: canonicalization.prefault({}).describe("Which URIs count as the same."),
  frontier: frontier.prefault({}).describe("The order of the hosts."),
  quotas: quotas.prefault({}).describe("How much is taken from one site. Its other URIs are logged and dropped."),
  robots: robots.prefault({}).describe("How robots.txt is treated."),
  politeness: politeness.prefault({}).describe("How long a host rests between fetches."),
  retry: retry.prefault({}).describe("What happens after a failure that may pass."),
  fetch: fetch.prefault({}).describe("Lookups, connections and downloads."),
  extract: extract.prefault({}).describe("Where links are looked for."),
  browser: browser.prefault({}).describe("Which pages are rendered, and how."),
  output: output.prefault({}).describe("What is written."),
  logs: logs.prefault({}).describe("The logs beside crawl.log."),
  dedup: dedup.prefault({}).describe("What is not stored twice."),
  revisit: revisit.prefault({}).describe("A continuous crawl, which comes back sooner to what changes more."),
  limits: limits.prefault({}).describe("The crawl ends, as Succeeded, when it reaches any of these."),
};

/** What can differ from one URI to the next. */
const refinable = z.strictObject({
  identity: identity
    .omit({ operator: true, organization: true, audience: true })
    .prefault({})
    .describe("Who is crawling."),
  scope: scope
    .omit({ preset: true, seedsAsPrefixes: true, prefixesFrom: true, prefixesIgnoreCase: true, moreRules: true })
    .prefault({})
    .describe("Which URIs belong to the crawl."),
  traps: groups.traps,
  quotas: groups.quotas,
  robots: groups.robots,
  politeness: politeness.omit({ totalBandwidth: true }).prefault({}).describe("How long a host rests between fetches."),
  retry: groups.retry,
  fetch: fetch
    .omit({ concurrency: true, dnsServers: true, dnsQueriesPerSecond: true, allowNetworks: true, startCookies: true })
    .prefault({})
    .describe("Lookups, connections and downloads."),
  extract: groups.extract,
  browser: browser
    .omit({ tabs: true, pods: true, program: true })
    .prefault({})
    .describe("Which pages are rendered, and how."),
  dedup: groups.dedup,
  revisit: groups.revisit,
  output: output.pick({ formats: true, rules: true }).prefault({}).describe("What is written."),
});

/** What is still to be decided once a reply's head has come. */
const AFTER_THE_HEAD =
  /^(politeness|retry|extract|browser|output|revisit)\.(?!byDomain)|^dedup\.(digest|minSize)$|^fetch\.(timeout|idleTimeout|maxLength|midFetchRules)$|^robots\.metaTags$/;

/** A layer has no defaults: what it leaves out is inherited. So it is checked, and kept as it is written. */
function layer<S extends z.ZodObject>(schema: S): z.ZodType<z.input<S>, z.input<S>> {
  return z
    .custom<z.input<S>>()
    .superRefine((value, context) => {
      for (const issue of schema.safeParse(value).error?.issues ?? []) context.addIssue({ ...issue });
    })
    .meta({
      // Every process and thread loads this file, and only the CRDs and the docs need this.
      get layer() {
        return z.toJSONSchema(schema, { target: "openapi-3.0", io: "input" });
      },
    });
}

const refinement = z
  .strictObject({
    when: conditions.describe("The conditions, which must all hold."),
    settings: layer(refinable).describe("What differs then. Rules are added after the inherited ones."),
  })
  .superRefine(({ when, settings }, context) => {
    if (!needsReply(when) || !refinable.safeParse(settings).success) return;
    for (const [group, fields] of Object.entries(settings)) {
      for (const name of Object.keys(fields).filter((name) => !AFTER_THE_HEAD.test(`${group}.${name}`))) {
        const message = "is used before there is a reply, so it cannot depend on the content type or the status";
        context.addIssue({ code: "custom", path: ["settings", group, name], message });
      }
    }
  });

const refinements = z.array(refinement).max(100).prefault([]);

const override = z.strictObject({
  domain: matching(/^[^ /:*.][^ /:*]*$/, "must be a domain such as example.org or org", 253)
    .refine((domain) => URL.canParse(`http://${domain}`), "must be a valid domain")
    .describe("The domain, with its subdomains. The override of a subdomain is laid over this one."),
  settings: layer(refinable.extend({ canonicalization: groups.canonicalization }))
    .optional()
    .describe("What differs there. Rules are added after the inherited ones."),
  refinements: refinements.describe("Refinements for that domain only."),
});

/** Its input is what users write, every field optional. Its output has the defaults, in milliseconds and bytes. */
export const settingsSchema = z.strictObject({
  ...groups,
  credentials: z.array(credential).max(500).prefault([]).describe("Logins, with their passwords in Secrets."),
  plugins: z.array(plugin).max(32).prefault([]).describe("Modules of your own, run in this order."),
  refinements: refinements.describe("Settings that hold under conditions. Each is laid over those before it."),
  overrides: z
    .array(override)
    .max(5000)
    .prefault([])
    .describe("Settings for domains. They win over the refinements above."),
});

export type WrittenSettings = z.input<typeof settingsSchema>;
export type Settings = z.output<typeof settingsSchema>;
export type Refinement = z.output<typeof refinement>;
