import { CAPACITY } from "../limits/capacity.ts";
import type { Connection } from "./connection.ts";
import type { Route } from "./dial.ts";

export interface OpenConnection {
  connection: Connection;
  address: string;
  route: Route;
}

function serves({ connection, address, route }: OpenConnection, { addresses, tls, proxy, http2 }: Route): boolean {
  return (
    connection.usable &&
    route.tls === tls &&
    route.http2 === http2 &&
    route.proxy?.url === proxy?.url &&
    (!!proxy || addresses.includes(address))
  );
}

/** Connections that are kept alive: at most one to an origin, and few to an address. */
export class IdleConnections {
  /** Longest idle first, here and below. */
  private readonly byOrigin = new Map<string, { open: OpenConnection; expiry: NodeJS.Timeout }>();
  private readonly originsByAddress = new Map<string, Set<string>>();

  get count(): number {
    return this.byOrigin.size;
  }

  /** One that does not serve the route is closed. */
  take(origin: string, route?: Route): OpenConnection | undefined {
    const idle = this.remove(origin);
    if (idle && route && serves(idle, route)) return idle;
    idle?.connection.close();
    return undefined;
  }

  keep(origin: string, open: OpenConnection, perAddress: number, forMs: number): void {
    this.take(origin);
    const origins = this.originsByAddress.get(open.address) ?? new Set();
    this.byOrigin.set(origin, { open, expiry: setTimeout(() => this.take(origin), forMs).unref() });
    this.originsByAddress.set(open.address, origins.add(origin));
    if (origins.size > perAddress) this.closeFirst(origins);
    if (this.count > CAPACITY.idleConnections) this.closeFirst(this.byOrigin.keys());
  }

  /** For a connection that has closed. */
  forget(origin: string, connection: Connection): void {
    if (this.byOrigin.get(origin)?.open.connection === connection) this.remove(origin);
  }

  closeAll(): void {
    for (const origin of this.byOrigin.keys()) this.take(origin);
  }

  private closeFirst([oldest = ""]: Iterable<string>): void {
    this.take(oldest);
  }

  private remove(origin: string): OpenConnection | undefined {
    const idle = this.byOrigin.get(origin);
    if (!idle) return undefined;
    const { open, expiry } = idle;
    clearTimeout(expiry);
    this.byOrigin.delete(origin);
    const origins = this.originsByAddress.get(open.address);
    origins?.delete(origin);
    if (origins?.size === 0) this.originsByAddress.delete(open.address);
    return open;
  }
}
