import { LRUCache } from "lru-cache";
import { domainOf } from "../uri/partition.ts";
import { withoutWww } from "../uri/url-parts.ts";
import type { Host } from "./host/host.ts";

/** More sites than this rest long enough for the oldest to be forgotten. */
const RESTS_KEPT = 50_000;

/** An address, a domain, or a site: a host with its www. twins. */
interface Server {
  open: number;
  limit: number;
  waiting: Set<Host>;
}

/** Keeps hosts that share a server from adding up to more requests than it should get. */
export class ServerTurns {
  private readonly servers = new Map<string, Server>();
  /** The server that each host was woken for, until it has been visited. */
  private readonly woken = new Map<Host, string>();
  private readonly rests = new LRUCache<string, { host: string; notBefore: number }>({ max: RESTS_KEPT });
  private readonly domainRests = new Set<NodeJS.Timeout>();
  private readonly wake: (host: Host) => void;

  constructor(wake: (host: Host) => void) {
    this.wake = wake;
  }

  /** The key of a host's site. It cannot be an address's. */
  static siteOf({ name }: Pick<Host, "name">): string {
    return `${withoutWww(name)}/`;
  }

  /** The key of a host's domain. It cannot be a site's. */
  static domainOf({ name }: Pick<Host, "name">): string {
    return `*.${domainOf(name)}`;
  }

  noteRest(host: Host, notBefore: number): void {
    if (notBefore > Date.now()) this.rests.set(ServerTurns.siteOf(host), { host: host.name, notBefore });
  }

  /** When the rest after a request to one of a host's twins ends. */
  twinsRestUntil(host: Host): number {
    const rest = this.rests.peek(ServerTurns.siteOf(host));
    return rest && rest.host !== host.name ? rest.notBefore : 0;
  }

  /** The first of some servers that has no room for another request. */
  firstFull(keys: readonly string[], limit: number): string | undefined {
    return keys.find((key) => (this.servers.get(key)?.open ?? 0) >= limit);
  }

  /** A domain is kept for the host that was woken for it, or the one whose rest ends with the domain's would win each time. */
  takenDomain(keys: readonly string[], host: Host): string | undefined {
    return this.firstFull(keys, 1) ?? keys.find((key) => this.servers.has(key) && this.woken.get(host) !== key);
  }

  open(keys: readonly string[], limit: number): void {
    for (const key of keys) {
      const server = this.servers.get(key);
      if (server) {
        server.open++;
        server.limit = limit;
      } else this.servers.set(key, { open: 1, limit, waiting: new Set() });
    }
  }

  close(keys: readonly string[]): void {
    for (const key of keys) {
      const server = this.servers.get(key);
      if (server) server.open--;
      this.wakeNext(key);
    }
  }

  /** A domain stays taken through the rest after a request, so that its hosts wait in line and wake one by one. */
  closeDomain(host: Host): void {
    const keys = [ServerTurns.domainOf(host)];
    const until = this.rests.peek(ServerTurns.siteOf(host))?.notBefore ?? 0;
    if (until <= Date.now()) return this.close(keys);
    const timer = setTimeout(() => {
      this.domainRests.delete(timer);
      this.closeDomain(host);
    }, until - Date.now());
    this.domainRests.add(timer);
  }

  dropDomainRests(): void {
    for (const timer of this.domainRests) clearTimeout(timer);
    this.domainRests.clear();
  }

  waitingFor(key: string): number {
    return this.servers.get(key)?.waiting.size ?? 0;
  }

  /** The host is woken when a request to that server, which must be full, has ended. */
  wait(host: Host, key: string): void {
    this.servers.get(key)?.waiting.add(host);
  }

  /** For each host that has been taken. If it was woken for a place and has not used it, the next one gets it. */
  passOn(host: Host): void {
    const key = this.woken.get(host);
    if (key === undefined) return;
    this.woken.delete(host);
    this.wakeNext(key);
  }

  /** No request may be open. */
  wakeAll(): void {
    this.dropDomainRests();
    for (const { waiting } of this.servers.values()) for (const host of waiting) this.wake(host);
    this.servers.clear();
    this.woken.clear();
  }

  private wakeNext(key: string): void {
    const server = this.servers.get(key);
    if (!server || server.open >= server.limit) return;
    const [next] = server.waiting;
    if (next) {
      server.waiting.delete(next);
      this.woken.set(next, key);
      this.wake(next);
    } else if (server.open === 0) this.servers.delete(key);
  }
}
