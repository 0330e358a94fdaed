import type { Settings } from "../../crds/settings.ts";
import { basicAuthorization } from "../auth/authorization.ts";
import type { Credentials } from "../auth/credentials.ts";
import { hostOf, literalAddress } from "../uri/url-parts.ts";
import type { AddressGuard } from "./address-guard.ts";
import type { Proxy } from "./dial.ts";
import type { HostResolver } from "./dns.ts";

const LOOKUP_MS = 60_000;

type Found = string[] | { cause: string };

/** Finds the proxies that the settings name. They pass the address guard like any server. */
export class Proxies {
  private readonly resolver: HostResolver;
  private readonly guard: AddressGuard;
  private readonly credentials: Credentials;
  private readonly lookups = new Map<string, { expires: number; found: Promise<Found> }>();

  constructor(resolver: HostResolver, guard: AddressGuard, credentials: Credentials) {
    this.resolver = resolver;
    this.guard = guard;
    this.credentials = credentials;
  }

  async find({ url: written, secretName }: Settings["fetch"]["proxy"]): Promise<Proxy | { cause: string }> {
    const url = new URL(written).href;
    const found = await this.addressesOf(hostOf(url));
    if ("cause" in found) return found;
    const addresses = found.filter((address) => this.guard.permits(address));
    if (addresses.length === 0)
      return { cause: `${found[0]} is not a public address, and fetch.allowNetworks does not list it` };
    return { url, addresses, authorization: secretName && basicAuthorization(this.credentials.account(secretName)) };
  }

  private async addressesOf(host: string): Promise<Found> {
    const literal = literalAddress(host);
    if (literal) return [literal];
    let lookup = this.lookups.get(host);
    if (!lookup || lookup.expires < Date.now()) {
      const found = this.resolver
        .resolve(host)
        .then((answer) => ("cause" in answer ? answer : answer.records.map(({ address }) => address)));
      this.lookups.set(host, (lookup = { expires: Date.now() + LOOKUP_MS, found }));
    }
    const found = await lookup.found;
    if ("cause" in found) this.lookups.delete(host);
    return found;
  }
}
