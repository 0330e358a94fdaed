import type { Settings } from "../../../crds/settings.ts";
import type { Credentials } from "../../auth/credentials.ts";
import type { AddressGuard } from "../../fetch/address-guard.ts";
import { isFresh } from "../../frontier/host/expiry.ts";
import type { Host } from "../../frontier/host/host.ts";
import type { HostAddresses } from "../../frontier/host/host-addresses.ts";
import type { DueProbe, HostFailures } from "../../frontier/host/host-failures.ts";
import type { HostLogins } from "../../frontier/host/host-logins.ts";
import type { QueueHead } from "../../frontier/host/host-queue.ts";
import type { ParkedHosts } from "../../frontier/parked-hosts.ts";
import type { Quotas } from "../../frontier/quotas.ts";
import { rejectedBy } from "../../gaps/gap.ts";
import type { History } from "../../history/history.ts";
import type { Outcome } from "../../logs/logs.ts";
import type { RobotsCache } from "../../robots/robots-cache.ts";
import { ownCrawlDelay, permissionFor } from "../../robots/robots-policy.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { type CrawlUri, hasFailed, isPost } from "../../uri/crawl-uri.ts";
import { counterFor, Status } from "../../uri/status-codes.ts";
import { originOf, targetOf } from "../../uri/url-parts.ts";
import type { Capture } from "../values/capture.ts";
import { hasAnswered, type ProbedHost, probeTarget, servedBy } from "../values/probe-target.ts";
import type { RobotsContext } from "../values/robots-context.ts";
import type { DownloadStep, HostStanding, Step } from "../values/step.ts";
import { type UriSettings, uriSettings } from "../values/uri-settings.ts";
import { addressesFor } from "./addresses.ts";
import { dueLogin } from "./due-login.ts";
import { confirmed, type PassingServices, whyPassedOver } from "./passing-over.ts";

export interface PrepareServices extends PassingServices {
  configurationId: string;
  rules: Rulebook;
  guard: AddressGuard;
  credentials: Credentials;
  robots: Pick<RobotsCache, "get">;
  quotas: Pick<Quotas, "reached">;
  history: Pick<History, "lastCapture">;
  parked: Pick<ParkedHosts, "givenUp">;
}

/** A host, to be read only. */
export interface HostView extends ProbedHost {
  name: string;
  addresses: Pick<HostAddresses, "current" | "attempts" | "known" | "isRecheck">;
  logins: Pick<HostLogins, "last">;
  failures: Pick<HostFailures, "probeDue" | "probePassed">;
  parking: Pick<Host["parking"], "parked" | "givenUp">;
}

/** A URI that nothing but robots.txt, a login or a probe can hold back. */
interface Reachable extends QueueHead, UriSettings {
  addresses: string[];
  standing: HostStanding;
}

/** What must happen next to the URI at the head of a queue: a refusal, a prerequisite, a probe or its download. */
export function prepare({ uri: queued, lane }: QueueHead, host: HostView, services: PrepareServices): Step {
  const uri = confirmed(queued, services);
  const head = { uri, lane };
  const { subject, settings } = uriSettings(services.rules, uri);

  const unwanted =
    whyUnwanted(uri, host, settings, services) ??
    whyPassedOver(uri, settings, services) ??
    whyGivenUp(uri, host, services);
  if (unwanted) return refuse(head, unwanted);

  const found = addressesFor(uri, host.addresses.current, settings, services.guard);
  if (found.kind === "unknown") {
    const { attempts, known, isRecheck: recheck } = host.addresses;
    return { kind: "lookUp", host: host.name, uri, attempts, known, recheck };
  }
  if (found.kind === "refused") return refuse(head, found.outcome);
  if (found.kind === "notFound") return refuseOrPutAside(head, found.outcome);
  const reachable = { uri, lane, subject, settings, addresses: found.addresses, standing: standingOf(host, uri) };

  if (host.failures.probeDue) return probe(host.failures.probeDue, reachable, services);
  const step = uri.url.startsWith("ftp:") ? download(reachable, {}, services) : httpStep(reachable, host, services);
  const due = step.kind === "fetch" ? probeBeforeLastTry(uri, host) : undefined;
  return due ? probe(due, reachable, services) : step;
}

function httpStep(reachable: Reachable, host: HostView, services: PrepareServices): Step {
  const { uri, lane, settings, addresses, standing } = reachable;
  const head = { uri, lane };
  const target = targetOf(uri.url);
  const robots = services.robots.get(originOf(uri.url));
  const siteRules = robots.rules;
  const needsLastTry = !siteRules && uri.lastTry && !robots.lastTry;
  const known = !robots.pending && isFresh(robots) && !needsLastTry;
  if (target === "/robots.txt" && known && !uri.wanted?.unarchived)
    return decided({ kind: "robotsKnown", ...head, answer: robots });
  if (uri.robotsFor) return download(reachable, { siteRules }, services);
  if (!known) return decided({ kind: robots.pending ? "robotsAwaited" : "robotsNeeded", uri });
  if (!siteRules) {
    const cause = `robots.txt is unreachable: ${robots.cause}`;
    return refuseOrPutAside(head, { status: Status.RobotsPrerequisiteFailed, cause });
  }
  const permission =
    permissionFor(settings, siteRules, target) ??
    (uri.patch?.ignoreRobots && { crawlDelayMs: ownCrawlDelay(settings, siteRules) });
  if (!permission) return refuse(head, { status: Status.RobotsForbid, cause: "robots.txt forbids it" });

  const login = dueLogin(uri, host.logins, services.credentials, services.configurationId);
  if (login) return { kind: "logIn", ...login, uri, settings, addresses, standing, robots: { siteRules } };
  return download(reachable, { permission }, services);
}

function standingOf(host: HostView, uri: CrawlUri): HostStanding {
  const { parked } = host.parking;
  const served = servedBy(host, uri);
  return {
    answered: hasAnswered(host),
    parked: parked !== undefined,
    probePassed: host.failures.probePassed,
    servedOrigin: served && originOf(served.url),
    block: parked?.blocked && parked,
  };
}

/** A last try ends its URI whatever comes of it, so it is made only on a host that has just been shown to be well. */
function probeBeforeLastTry(uri: CrawlUri, host: HostView): DueProbe | undefined {
  if (!uri.lastTry || !(uri.robotsFor ?? hasFailed(uri)) || host.failures.probePassed || host.parking.parked)
    return undefined;
  const target = probeTarget(host, uri);
  return target && { probe: target, origin: originOf(uri.url), cause: "" };
}

function probe(due: DueProbe, reachable: Reachable, services: PrepareServices): Step {
  const { uri, lane, settings, addresses, standing } = reachable;
  const own = uriSettings(services.rules, due.probe);
  // The addresses were found for the route of the URI that waits.
  const routed = { ...own.settings, fetch: { ...own.settings.fetch, proxy: settings.fetch.proxy } };
  const siteRules = services.robots.get(originOf(due.probe.url)).rules;
  const permission = siteRules && permissionFor(routed, siteRules, targetOf(due.probe.url));
  const asked = { uri: due.probe, lane, subject: own.subject, settings: routed, addresses, standing };
  const request = { ...download(asked, { siteRules, permission }, services), prior: {} };
  return { kind: "probe", due, request, uri, settings, addresses };
}

function decided(capture: Capture): Step {
  return { kind: "decided", capture };
}

function refuse(head: QueueHead, outcome: Outcome): Step {
  const { was, named } = head.uri.patch ?? {};
  const isAsBefore = was?.status === outcome.status && counterFor(outcome.status) === "disregarded";
  if (isAsBefore && !named) return decided({ kind: "refusedAgain", ...head, outcome });
  return decided({ kind: "failure", ...head, outcome });
}

/** A robots.txt cannot wait for the end, since URIs on other hosts may be waiting for it. */
function refuseOrPutAside(head: QueueHead, outcome: Outcome): Step {
  return (head.uri.lastTry ?? head.uri.robotsFor) ? refuse(head, outcome) : decided({ kind: "putAside", ...head });
}

function whyGivenUp(uri: CrawlUri, host: HostView, { parked }: PrepareServices): Outcome | undefined {
  const givenUp = host.parking.givenUp && parked.givenUp(host.parking.givenUp, originOf(uri.url));
  return (
    givenUp && {
      status: uri.robotsFor ? Status.HostGivenUp : givenUp.status,
      cause: givenUp.cause,
      notes: ["hostGivenUp"],
    }
  );
}

/** An edit or a quota may have made the URI unwanted since it was queued. */
function whyUnwanted(
  uri: CrawlUri,
  host: HostView,
  settings: Settings,
  { rules, quotas }: PrepareServices,
): Outcome | undefined {
  if (uri.robotsFor) return undefined;
  // Under the revision that it was found in, or a later one, this shard may not know all that the finder did.
  const rechecks = uri.patch ? !uri.patch.ignoreScope : settings.scope.recheck;
  if (rechecks && (uri.scoped ?? 0) < rules.revisedAt) {
    const { accept, name } = rules.timeGuard.batch(() => rules.inScope(uri));
    const notes = [rejectedBy(name)];
    if (!accept) return { status: Status.OutOfScope, cause: `${name} rejects it`, notes };
  }
  if (uri.wanted?.unarchived) return undefined;
  // A patch is held to a quota only for what that quota has refused before.
  if (uri.patch && (uri.patch.named || uri.patch.was?.status !== Status.OverQuota)) return undefined;
  const quota = quotas.reached(host.name, host.usage.total, settings.quotas);
  if (quota === undefined) return undefined;
  return { status: Status.OverQuota, cause: `quotas.${quota} is used up`, notes: [`Q:${quota}`] };
}

function download(
  { uri, lane, subject, settings, addresses, standing }: Reachable,
  robots: RobotsContext,
  { rules, history }: PrepareServices,
): DownloadStep {
  const plugins = uri.robotsFor ? [] : rules.plugins.select(["beforeFetch"], (when) => rules.holds(when, subject));
  const last = isPost(uri) ? undefined : history.lastCapture(uri.url, settings.dedup);
  const validators = settings.dedup.conditional && !uri.robotsFor && !uri.wanted ? last?.validators : undefined;
  const prior = { last, validators };
  return { kind: "fetch", uri, lane, subject, settings, addresses, robots, plugins, prior, standing };
}
