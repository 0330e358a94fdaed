import ipaddr from "ipaddr.js";
import { LRUCache } from "lru-cache";
import { type Address, type Network, parseNetwork } from "../../crds/networks.ts";

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR("2000::/3");

/** The IPv4 address that a mapped or NAT64 address really leads to. */
function unwrap(address: Address): Address {
  const bytes = address.toByteArray();
  const nat64 = address.kind() === "ipv6" && address.match(ipaddr.IPv6.parseCIDR("64:ff9b::/96"));
  return nat64 || address.range() === "ipv4Mapped" ? ipaddr.fromByteArray(bytes.slice(12)) : address;
}

function isPublic(address: Address): boolean {
  return address.range() === "unicast" && (address.kind() === "ipv4" || address.match(GLOBAL_UNICAST));
}

/** Whether an address is on this machine or its private network. Link-local ones, cloud metadata among them, are not. */
export function isLoopbackOrPrivate(address: string): boolean {
  return ["loopback", "private", "uniqueLocal"].includes(unwrap(ipaddr.parse(address)).range());
}

/** The cause to log when the guard permits none of a host's addresses. */
export function whyRefused(addresses: string[]): string {
  return `${addresses[0]} is not a public address, and fetch.allowNetworks does not list it`;
}

/** Keeps crawled pages from steering the crawler at the network that it runs in. */
export class AddressGuard {
  private readonly allowed: Network[];
  private readonly verdicts = new LRUCache<string, boolean>({ max: 20_000, memoMethod: (text) => this.judge(text) });

  constructor(allowNetworks: string[]) {
    this.allowed = allowNetworks.map(parseNetwork);
  }

  permits(text: string): boolean {
    return this.verdicts.memo(text);
  }

  private judge(text: string): boolean {
    const real = unwrap(ipaddr.parse(text));
    return isPublic(real) || this.allowed.some((network) => network[0].kind() === real.kind() && real.match(network));
  }
}
