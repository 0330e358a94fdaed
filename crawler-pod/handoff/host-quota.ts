import { countedDomain, DomainHosts } from "../frontier/domain-hosts.ts";
import type { Frontier } from "../frontier/frontier.ts";
import type { HostRecord } from "../frontier/host/host.ts";
import { hasHadPages } from "../frontier/host/host-queue.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { RecentSet } from "../limits/recent-set.ts";
import type { Alerts } from "../logs/alerts.ts";
import type { Outcome } from "../logs/logs.ts";
import type { OutcomeRecorder } from "../reports/outcome-recorder.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { Subject } from "../scope/subject.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Finding, HostClaim } from "./delivery.ts";

const SETTING = "quotas.hostsPerDomain";
/** The status has room for few alerts, and others may matter more. */
const MAX_NAMED_DOMAINS = 5;

export interface HostQuotaParts {
  store: Store;
  keys: HostKeys;
  frontier: Frontier;
  stats: ShardStats;
  outcomes: OutcomeRecorder;
  alerts: Alerts;
  route: (finding: Finding) => void;
  onRefused: (uri: CrawlUri, outcome: Outcome) => void;
}

/**
 * Keeps a domain to `quotas.hostsPerDomain`. Its hosts may be on any shard, so a URI of a new host goes as a claim to
 * the shard that owns the domain's name, and comes back with the verdict. Meanwhile it counts as queued here.
 */
export class HostQuota {
  private readonly parts: HostQuotaParts;
  private readonly domains: DomainHosts;
  /** Hosts that need no claim. */
  private readonly allowed = new RecentSet(CAPACITY.cacheBytes / 8);
  private readonly named = new Set<string>();
  private rules: Rulebook;

  constructor(parts: HostQuotaParts, rules: Rulebook) {
    this.parts = parts;
    this.domains = new DomainHosts(parts.store, parts.keys);
    this.rules = rules;
  }

  /** An edit clears the alerts, so they are raised anew. */
  configure(rules: Rulebook): void {
    this.rules = rules;
    this.named.clear();
  }

  /** For a URI that has been found for one of this shard's hosts. */
  admit(uri: CrawlUri): void {
    const { frontier, stats, route } = this.parts;
    const domain = uri.seed || uri.robotsFor ? undefined : this.domainToAsk(hostOf(uri.url));
    const limit = domain === undefined ? 0 : this.limitFor(uri);
    if (domain === undefined || limit === 0) return void frontier.admit(uri);
    stats.queue(1);
    route({ kind: "hostClaim", claim: { uri, domain, limit } });
  }

  /** On the shard that owns the domain's name. */
  judge(claim: HostClaim): void {
    const granted = this.domains.claim(claim.domain, hostOf(claim.uri.url), claim.limit);
    this.parts.route({ kind: "hostVerdict", claim, granted });
  }

  /** Back on the shard that owns the host. */
  settle(claim: HostClaim, granted: boolean): void {
    const { frontier, stats } = this.parts;
    stats.queue(-1);
    // The host may have become a seed's meanwhile.
    if (granted || this.domainToAsk(hostOf(claim.uri.url)) === undefined) frontier.admit(claim.uri);
    else this.refuse(claim);
  }

  private domainToAsk(host: string): string | undefined {
    if (this.allowed.has(host)) return undefined;
    const domain = countedDomain(host);
    if (domain !== undefined && !this.isCrawled(host)) return domain;
    this.allowed.add(host);
    return undefined;
  }

  /** A robots.txt does not count, or one could make way for any host by redirecting to it. */
  private isCrawled(host: string): boolean {
    const { store, keys } = this.parts;
    const record = store.get<HostRecord>(keys.host(host));
    return record !== undefined && hasHadPages(record);
  }

  private limitFor(uri: CrawlUri): number {
    const { rules } = this;
    return rules.timeGuard.batch(() => rules.settingsFor(new Subject(uri))).quotas.hostsPerDomain;
  }

  /** The URI stays out of the seen set, so that it can be found again under a higher quota. */
  private refuse({ uri, domain, limit }: HostClaim): void {
    const { store, keys, frontier, outcomes } = this.parts;
    this.alert(domain, limit);
    const outcome = { status: Status.OverQuota, cause: `${SETTING} is used up`, notes: ["Q:hostsPerDomain"] };
    this.parts.onRefused(uri, outcome);
    if (store.get(keys.refused(uri.url))) return;
    store.put(keys.refused(uri.url), 1);
    outcomes.finished(frontier.scheduler.hostNamed(hostOf(uri.url)), uri, outcome, 0);
  }

  private alert(domain: string, limit: number): void {
    if (this.named.has(domain) || this.named.size > MAX_NAMED_DOMAINS) return;
    this.named.add(domain);
    const last = this.named.size > MAX_NAMED_DOMAINS;
    const what = last ? "more domains have used it up" : `${domain} has reached ${limit} hosts`;
    this.parts.alerts.raise({
      key: last ? SETTING : `${SETTING} ${domain}`,
      message: `${SETTING}: ${what}, so URIs of further hosts are logged as -5003 and not fetched. An override can raise it`,
    });
  }
}
