import type { CrawlPlan } from "../crds/crawl-plan.ts";
import { TRAWL_VERSION } from "../crds/resource.ts";
import { type Settings, settingsSchema } from "../crds/settings.ts";
import type { Provenance } from "./archive/arc-format.ts";
import { AddressGuard } from "./fetch/address-guard.ts";
import { HostResolver } from "./fetch/dns.ts";
import { userAgentOf } from "./fetch/request-headers.ts";

/** The parts of the engine that follow from a plan. A visit keeps the one that it began with. */
export interface Configuration {
  settings: Settings;
  guard: AddressGuard;
  resolver: HostResolver;
  provenance: Provenance;
}

export function configure(plan: CrawlPlan, hostname: string): Configuration {
  const settings = settingsSchema.parse(plan.settings);
  return {
    settings,
    guard: new AddressGuard(settings.fetch.allowNetworks),
    resolver: new HostResolver(settings.fetch.dnsServers, settings.fetch.idleTimeout),
    provenance: {
      software: `Trawl ${TRAWL_VERSION}`,
      hostname: hostname.replace(/[^\w.-]/g, "_"),
      job: plan.name,
      description: plan.description,
      userAgent: userAgentOf(settings.identity),
      from: settings.identity.from ?? "",
      robots: settings.robots.policy.toLowerCase(),
    },
  };
}
