import type { Host } from "../frontier/host/host.ts";
import type { HostScheduler } from "../frontier/host-scheduler.ts";
import { ServerTurns } from "../frontier/server-turns.ts";
import type { NetworkStep } from "./values/step.ts";

export interface TurnServices {
  scheduler: Pick<HostScheduler, "turns" | "lookups" | "waitForServer" | "release">;
  /** This shard's part of politeness.perAddress. */
  shareOf: (perAddress: number) => number;
}

/** A visit's right to send requests to a host's site and its addresses. */
export interface Turn {
  /** Once the last reply is in. */
  leaveAddresses(): void;
  /** Once the rest that follows it is recorded. */
  end(): void;
}

const FREE: Turn = { leaveAddresses: () => undefined, end: () => undefined };

/**
 * Gives nothing if the host has to wait, for its lookup or for others on its server, and has been given back to the
 * scheduler. A request takes a place at all of the host's addresses, since it may go to any of them.
 */
export function takeTurn(step: NetworkStep, host: Host, { scheduler, shareOf }: TurnServices): Turn | undefined {
  if (step.kind === "lookUp") return scheduler.lookups.take(host) ? FREE : undefined;
  const { turns } = scheduler;
  const twinsRest = turns.twinsRestUntil(host);
  if (twinsRest > Date.now()) {
    host.rest.extend(twinsRest);
    scheduler.release(host);
    return undefined;
  }
  const site = [ServerTurns.siteOf(host)];
  const { byDomain, perAddress } = step.settings.politeness;
  const domain = byDomain ? [ServerTurns.domainOf(host)] : [];
  const share = shareOf(perAddress);
  let addresses = step.addresses;
  const full = turns.takenDomain(domain, host) ?? turns.firstFull(site, 1) ?? turns.firstFull(addresses, share);
  if (full !== undefined) {
    scheduler.waitForServer(host, full);
    return undefined;
  }
  turns.open(domain, 1);
  turns.open(site, 1);
  turns.open(addresses, share);
  const leaveAddresses = (): void => {
    turns.close(addresses);
    addresses = [];
  };
  return {
    leaveAddresses,
    end() {
      leaveAddresses();
      turns.close(site);
      if (byDomain) turns.closeDomain(host);
    },
  };
}
