import type { AddressGuard } from "../fetch/address-guard.ts";
import type { Outcome } from "../reports/logs.ts";
import type { RobotsAnswer, RobotsRecord } from "../robots/robots-book.ts";
import { robotsAllow } from "../robots/robots-txt.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { hostOf, literalAddress, targetOf } from "../uri/url-parts.ts";
import type { HostRecord } from "./host-queue.ts";
import { isFresh } from "./perishable.ts";

export type Step =
  | { kind: "lookUp" }
  | { kind: "askRobots" }
  | { kind: "awaitRobots" }
  /** The URI is a robots.txt that has been fetched as a prerequisite. */
  | { kind: "reuseRobots"; answer: RobotsAnswer }
  | { kind: "refuse"; outcome: Outcome }
  | { kind: "fetch"; addresses: string[] };

export interface Circumstances {
  host: HostRecord;
  robots: RobotsRecord;
  obeyRobots: boolean;
  guard: AddressGuard;
}

function refuse(status: number, cause: string | undefined, notes?: string[]): Step {
  return { kind: "refuse", outcome: { status, cause, notes } };
}

/** What must happen next to the URI at the head of a queue: a prerequisite, a refusal or the fetch. */
export function nextStep(uri: CrawlUri, { host, robots, obeyRobots, guard }: Circumstances): Step {
  const literal = literalAddress(hostOf(uri.url));
  const found = literal ? [literal] : host.dns && isFresh(host.dns) ? host.dns.addresses : undefined;
  if (!found) return { kind: "lookUp" };
  if (found.length === 0) return refuse(Status.DnsPrerequisiteFailed, host.dns?.cause);

  const addresses = found.filter((address) => guard.permits(address));
  if (addresses.length === 0) {
    const cause = `${found[0]} is not a public address, and fetch.allowNetworks does not list it`;
    return refuse(Status.AddressRefused, cause, [`addressRefused:${found[0]}`]);
  }

  const target = targetOf(uri.url);
  const known = !robots.pending && isFresh(robots);
  if (target === "/robots.txt" && known) return { kind: "reuseRobots", answer: robots };
  if (uri.robotsFor) return { kind: "fetch", addresses };
  if (!known) return { kind: robots.pending ? "awaitRobots" : "askRobots" };
  if (!robots.rules) return refuse(Status.RobotsPrerequisiteFailed, `robots.txt is unreachable: ${robots.cause}`);
  if (obeyRobots && !robotsAllow(robots.rules, target)) return refuse(Status.RobotsForbid, "robots.txt forbids it");
  return { kind: "fetch", addresses };
}
