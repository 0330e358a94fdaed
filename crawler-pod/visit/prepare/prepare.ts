import type { Settings } from "../../../crds/settings.ts";
import type { Credentials } from "../../auth/credentials.ts";
import type { AddressGuard } from "../../fetch/address-guard.ts";
import { isFresh } from "../../frontier/host/expiry.ts";
import type { HostAddresses } from "../../frontier/host/host-addresses.ts";
import type { HostLogins } from "../../frontier/host/host-logins.ts";
import type { QueueHead } from "../../frontier/host/host-queue.ts";
import type { HostUsage } from "../../frontier/host/host-usage.ts";
import type { Quotas } from "../../frontier/quotas.ts";
import type { History } from "../../history/history.ts";
import type { Outcome } from "../../logs/logs.ts";
import type { RobotsCache } from "../../robots/robots-cache.ts";
import { permissionFor } from "../../robots/robots-policy.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { Status } from "../../uri/status-codes.ts";
import { originOf, targetOf } from "../../uri/url-parts.ts";
import type { Capture } from "../values/capture.ts";
import type { RobotsContext } from "../values/robots-context.ts";
import type { Step } from "../values/step.ts";
import { type UriSettings, uriSettings } from "../values/uri-settings.ts";
import { addressesFor } from "./addresses.ts";
import { dueLogin } from "./due-login.ts";

export interface PrepareServices {
  configurationId: string;
  rules: Rulebook;
  guard: AddressGuard;
  credentials: Credentials;
  robots: Pick<RobotsCache, "get">;
  quotas: Pick<Quotas, "reached">;
  history: Pick<History, "lastCapture">;
}

/** A host, to be read only. */
export interface HostView {
  name: string;
  addresses: Pick<HostAddresses, "current" | "attempts">;
  logins: Pick<HostLogins, "last">;
  usage: Pick<HostUsage, "total">;
}

/** What must happen next to the URI at the head of a queue: a refusal, a prerequisite or its download. */
export function prepare(head: QueueHead, host: HostView, services: PrepareServices): Step {
  const { uri } = head;
  const current = uriSettings(services.rules, uri);
  const { settings } = current;

  const unwanted = whyUnwanted(uri, host, settings, services);
  if (unwanted) return refuse(head, unwanted);

  const found = addressesFor(uri, host.addresses.current, settings, services.guard);
  if (found.kind === "unknown") return { kind: "lookUp", host: host.name, uri, attempts: host.addresses.attempts };
  if (found.kind === "refused") return refuse(head, found.outcome);
  const { addresses } = found;
  if (uri.url.startsWith("ftp:")) return download(head, current, addresses, {}, services);

  const target = targetOf(uri.url);
  const robots = services.robots.get(originOf(uri.url));
  const siteRules = robots.rules;
  const known = !robots.pending && isFresh(robots);
  if (target === "/robots.txt" && known) return decided({ kind: "robotsKnown", ...head, answer: robots });
  if (uri.robotsFor) return download(head, current, addresses, { siteRules }, services);
  if (!known) return decided({ kind: robots.pending ? "robotsAwaited" : "robotsNeeded", uri });
  if (!siteRules)
    return refuse(head, {
      status: Status.RobotsPrerequisiteFailed,
      cause: `robots.txt is unreachable: ${robots.cause}`,
    });
  const permission = permissionFor(settings, siteRules, target);
  if (!permission) return refuse(head, { status: Status.RobotsForbid, cause: "robots.txt forbids it" });

  const login = dueLogin(uri, host.logins, services.credentials, services.configurationId);
  if (login) return { kind: "logIn", ...login, uri, settings, addresses, robots: { siteRules } };
  return download(head, current, addresses, { permission }, services);
}

function decided(capture: Capture): Step {
  return { kind: "decided", capture };
}

function refuse(head: QueueHead, outcome: Outcome): Step {
  return decided({ kind: "failure", ...head, outcome });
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
  if (settings.scope.recheck && (uri.scoped ?? 0) < rules.revisedAt) {
    const { accept, name } = rules.timeGuard.batch(() => rules.inScope(uri));
    const notes = [`rejectedBy:${name.replaceAll(" ", "_")}`];
    if (!accept) return { status: Status.OutOfScope, cause: `${name} rejects it`, notes };
  }
  const quota = quotas.reached(host.name, host.usage.total, settings.quotas);
  if (quota === undefined) return undefined;
  return { status: Status.OverQuota, cause: `quotas.${quota} is used up`, notes: [`Q:${quota}`] };
}

function download(
  { uri, lane }: QueueHead,
  { subject, settings }: UriSettings,
  addresses: string[],
  robots: RobotsContext,
  { rules, history }: PrepareServices,
): Step {
  const plugins = uri.robotsFor ? [] : rules.plugins.select(["beforeFetch"], (when) => rules.holds(when, subject));
  const last = history.lastCapture(uri.url, settings.dedup);
  const validators = settings.dedup.conditional && !uri.robotsFor ? last?.validators : undefined;
  return { kind: "fetch", uri, lane, subject, settings, addresses, robots, plugins, prior: { last, validators } };
}
