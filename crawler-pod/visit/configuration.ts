import { randomUUID } from "node:crypto";
import { TRAWL_VERSION } from "../../crds/resource.ts";
import type { Settings } from "../../crds/settings.ts";
import { attributionOf, type Provenance } from "../archive/record.ts";
import type { StartCookies } from "../auth/cookies-txt.ts";
import {
  checkSecrets,
  Credentials,
  type Secrets,
  startCookiesIn,
  type StoreKeys,
  storeKeysIn,
} from "../auth/credentials.ts";
import { HttpAuth } from "../auth/http-auth.ts";
import { AddressGuard } from "../fetch/address-guard.ts";
import { HostResolver } from "../fetch/dns.ts";
import { Proxies } from "../fetch/proxies.ts";
import { ServiceGuard, serviceNetworksOf } from "../fetch/service-guard.ts";
import { TlsPolicies } from "../fetch/tls-policy.ts";
import { userAgentOf } from "../http/request-headers.ts";
import { QueryLimit } from "../limits/query-limit.ts";
import { Rulebook, type RulebookSetup } from "../rules/rulebook.ts";

/** The parts of the engine that follow from a plan and its Secrets. A visit keeps the one that it began with. */
export interface Configuration {
  id: string;
  setup: RulebookSetup;
  /** The job's own. Those of a URI come from `rules`. */
  settings: Settings;
  rules: Rulebook;
  guard: AddressGuard;
  resolver: HostResolver;
  /** The shard's, which outlasts its configurations. */
  queryLimit: QueryLimit;
  credentials: Credentials;
  storeKeys: StoreKeys | undefined;
  startCookies: StartCookies | undefined;
  auth: HttpAuth;
  proxies: Proxies;
  tls: TlsPolicies;
  provenance: Provenance;
}

/** Throws an InputError if a Secret is missing, a plugin cannot be loaded or an address is not allowed. */
export async function configure(
  setup: RulebookSetup,
  secrets: Secrets,
  hostname: string,
  queryLimit = new QueryLimit(),
): Promise<Configuration> {
  const { plan } = setup;
  checkSecrets(secrets, plan.settings);
  const rules = await Rulebook.load(setup);
  const settings = rules.base;
  const guard = new AddressGuard(settings.fetch.allowNetworks, plan.deniedNetworks);
  const services = new ServiceGuard(serviceNetworksOf(plan), plan.deniedNetworks);
  services.checkResolvers(settings.fetch.dnsServers);
  const { bucket, endpoint } = settings.output.upload;
  if (bucket && endpoint) services.checkUrl(endpoint, "spec.settings.output.upload.endpoint: ");
  const resolver = new HostResolver(settings.fetch.dnsServers, settings.fetch.idleTimeout, queryLimit);
  const credentials = new Credentials(settings.credentials, secrets);
  return {
    id: randomUUID(),
    setup,
    settings,
    rules,
    guard,
    resolver,
    queryLimit,
    credentials,
    storeKeys: storeKeysIn(secrets, plan.settings),
    startCookies: startCookiesIn(secrets, plan.settings),
    auth: new HttpAuth(credentials),
    proxies: new Proxies(resolver, guard, credentials),
    tls: new TlsPolicies(plan.contents),
    provenance: {
      software: `Trawl ${TRAWL_VERSION}`,
      hostname: hostname.replace(/[^\w.-]/g, "_"),
      job: plan.name,
      description: plan.description,
      ...attributionOf(settings.identity),
      userAgent: userAgentOf(settings.identity),
      from: settings.identity.from ?? "",
      robots: settings.robots.policy.toLowerCase(),
    },
  };
}
