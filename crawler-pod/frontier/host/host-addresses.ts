import { type Expiring, freshFor, isFresh, RECHECK_MS } from "./expiry.ts";
import { HostPart } from "./host-part.ts";

/** No addresses means that the lookup has failed. */
export interface KnownAddresses {
  /** In the order in which they are tried. */
  addresses: string[];
  cause?: string;
  /** It failed for a URI's last try. */
  lastTry?: true;
}

export interface AddressFields {
  /** `doubted`: the host could not be reached there, and may have moved. */
  dns?: KnownAddresses & Expiring & { doubted?: true };
  dnsAttempts?: number;
}

/** What DNS has said of a host. */
export class HostAddresses extends HostPart<AddressFields> {
  /** Unset when a lookup is due. */
  get current(): Readonly<KnownAddresses> | undefined {
    const { dns } = this.fields;
    return dns && !dns.doubted && isFresh(dns) ? dns : undefined;
  }

  /** What the last lookup that succeeded gave, however old it is. */
  get known(): readonly string[] {
    return this.fields.dns?.addresses ?? [];
  }

  /** The lookup that is due is only to see whether the host has moved. */
  get isRecheck(): boolean {
    const { dns } = this.fields;
    return dns?.doubted !== undefined && isFresh(dns);
  }

  /** Lookups in a row that have failed. */
  get attempts(): number {
    return this.fields.dnsAttempts ?? 0;
  }

  learn(addresses: string[], refreshMs: number): void {
    this.fields.dns = { addresses, ...freshFor(refreshMs) };
    delete this.fields.dnsAttempts;
    this.save();
  }

  /** Goes on with the known addresses: the lookup has given the same, or has failed. */
  keep(): void {
    const { dns } = this.fields;
    if (!dns) return;
    delete dns.doubted;
    if (!isFresh(dns)) Object.assign(dns, freshFor(RECHECK_MS));
    this.save();
  }

  /** The host is looked up again, and its next address is tried first. A second call before that lookup does nothing. */
  doubt(): void {
    const { dns } = this.fields;
    if (!dns || dns.doubted || dns.addresses.length === 0) return;
    dns.addresses = [...dns.addresses.slice(1), ...dns.addresses.slice(0, 1)];
    dns.doubted = true;
    this.save();
  }

  /** An address that has answered is tried first from now on. */
  prefer(address: string): void {
    const { dns } = this.fields;
    if (!dns || dns.addresses.indexOf(address) < 1) return;
    dns.addresses = [address, ...dns.addresses.filter((other) => other !== address)];
    this.save();
  }

  countAttempt(): void {
    this.fields.dnsAttempts = this.attempts + 1;
    this.save();
  }

  /** For a host of which no address is known. */
  fail(cause: string | undefined, lastTry: true | undefined): void {
    this.fields.dns = { addresses: [], cause, lastTry, ...freshFor(RECHECK_MS) };
    this.countAttempt();
  }

  /** A host whose lookup has failed is looked up anew. */
  forgetFailure(): void {
    if (this.fields.dns?.addresses.length !== 0) return;
    delete this.fields.dns;
    delete this.fields.dnsAttempts;
    this.save();
  }

  markUsed(): void {
    if (!this.fields.dns?.unused) return;
    delete this.fields.dns.unused;
    this.save();
  }
}
