import { type Expiring, freshFor, isFresh, RECHECK_MS } from "./expiry.ts";
import { HostPart } from "./host-part.ts";

/** No addresses means that the lookup failed for good. */
export interface KnownAddresses {
  addresses: string[];
  cause?: string;
}

export interface AddressFields {
  dns?: KnownAddresses & Expiring;
  dnsAttempts?: number;
}

/** What DNS has said of a host. */
export class HostAddresses extends HostPart<AddressFields> {
  /** Unset when a lookup is due. */
  get current(): Readonly<KnownAddresses> | undefined {
    const { dns } = this.fields;
    return dns && isFresh(dns) ? dns : undefined;
  }

  /** Lookups in a row that have failed. */
  get attempts(): number {
    return this.fields.dnsAttempts ?? 0;
  }

  learn(addresses: string[], refreshMs: number): void {
    this.endLookup({ addresses, ...freshFor(refreshMs) });
  }

  countAttempt(): void {
    this.fields.dnsAttempts = this.attempts + 1;
    this.save();
  }

  /** A resolver that is down is no reason to give up a host whose addresses are known, so they stay. */
  giveUp(cause: string | undefined): void {
    this.endLookup({ addresses: this.fields.dns?.addresses ?? [], cause, ...freshFor(RECHECK_MS) });
  }

  markUsed(): void {
    if (!this.fields.dns?.unused) return;
    delete this.fields.dns.unused;
    this.save();
  }

  private endLookup(dns: KnownAddresses & Expiring): void {
    this.fields.dns = dns;
    delete this.fields.dnsAttempts;
    this.save();
  }
}
