import type { Settings } from "../../crds/settings.ts";
import type { LoginForm } from "../../crds/settings/credentials.ts";
import type { Login } from "../auth/credentials.ts";
import { isFresh, RECHECK_MS } from "../frontier/expiry.ts";
import type { Outcome } from "../logs/logs.ts";
import type { RobotsAnswer } from "../robots/robots-cache.ts";
import { type Permission, permissionFor } from "../robots/robots-policy.ts";
import { Status } from "../uri/status-codes.ts";
import { literalAddress, targetOf } from "../uri/url-parts.ts";
import type { Visit } from "./visit.ts";

export type FormLogin = Login & { form: LoginForm };

export type Step =
  | { kind: "lookUp" }
  | { kind: "askRobots" }
  | { kind: "awaitRobots" }
  /** The URI is a robots.txt that has been fetched as a prerequisite. */
  | { kind: "reuseRobots"; answer: RobotsAnswer }
  | { kind: "refuse"; outcome: Outcome }
  | { kind: "logIn"; addresses: string[]; key: FormLogin }
  | { kind: "fetch"; addresses: string[]; permission?: Permission };

function refuse(status: number, cause: string | undefined, notes?: string[]): Step {
  return { kind: "refuse", outcome: { status, cause, notes } };
}

/** Whether an edit or a quota has made the URI unwanted since it was queued. */
function unwanted({ uri, queue, config: { rules }, stages }: Visit, settings: Settings): Step | undefined {
  if (uri.robotsFor) return undefined;
  // Under the revision that it was found in, or a later one, this shard may not have heard all that the finder had.
  if (settings.scope.recheck && (uri.scoped ?? 0) < rules.revisedAt) {
    const { accept, name } = rules.timeGuard.batch(() => rules.inScope(uri));
    if (!accept) return refuse(Status.OutOfScope, `${name} rejects it`, [`rejectedBy:${name.replaceAll(" ", "_")}`]);
  }
  const quota = stages.quotas.reached(queue, settings.quotas);
  return quota === undefined ? undefined : refuse(Status.OverQuota, `quotas.${quota} is used up`, [`Q:${quota}`]);
}

function addressesOf({ uri, queue, config: { guard } }: Visit, { fetch: { proxy } }: Settings): string[] | Step {
  const { dns } = queue.record;
  const literal = literalAddress(queue.name);
  if (!literal && proxy.url && !proxy.resolveLocally && !uri.url.startsWith("ftp:")) return [];
  const found = literal ? [literal] : dns && isFresh(dns) ? dns.addresses : undefined;
  if (!found) return { kind: "lookUp" };
  if (found.length === 0) return refuse(Status.DnsPrerequisiteFailed, dns?.cause);
  const addresses = found.filter((address) => guard.permits(address));
  if (addresses.length > 0) return addresses;
  const cause = `${found[0]} is not a public address, and fetch.allowNetworks does not list it`;
  return refuse(Status.Blocked, cause, [`addressRefused:${found[0]}`]);
}

/** Names a login in its host's record. */
export function loginId(origin: string, { form, secretName }: FormLogin): string {
  return `${origin}${form.action} ${secretName}`;
}

/** A login that failed is tried again after an edit, a restart or a while. */
function dueLogin({ uri, origin, queue, config }: Visit): FormLogin | undefined {
  const keys = config.credentials.loginsFor(uri.url).filter((key): key is FormLogin => key.form !== undefined);
  return keys.find((key) => {
    const last = queue.record.logins?.[loginId(origin, key)];
    if (!last || (last.failedUnder ?? config.id) !== config.id) return true;
    return !last.unused && Date.now() - last.time > (last.failedUnder ? RECHECK_MS : key.form.refresh || Infinity);
  });
}

/** What must happen next to the URI at the head of a queue: a prerequisite, a refusal or the fetch. */
export function nextStep(visit: Visit, settings: Settings): Step {
  const { uri } = visit;
  const addresses = unwanted(visit, settings) ?? addressesOf(visit, settings);
  if ("kind" in addresses) return addresses;
  if (uri.url.startsWith("ftp:")) return { kind: "fetch", addresses };

  const target = targetOf(uri.url);
  const robots = visit.stages.robots.get(visit.origin);
  const known = !robots.pending && isFresh(robots);
  if (target === "/robots.txt" && known) return { kind: "reuseRobots", answer: robots };
  if (uri.robotsFor) return { kind: "fetch", addresses };
  if (!known) return { kind: robots.pending ? "awaitRobots" : "askRobots" };
  if (!robots.rules) return refuse(Status.RobotsPrerequisiteFailed, `robots.txt is unreachable: ${robots.cause}`);
  const permission = permissionFor(settings, robots.rules, target);
  if (!permission) return refuse(Status.RobotsForbid, "robots.txt forbids it");
  const key = dueLogin(visit);
  return key ? { kind: "logIn", addresses, key } : { kind: "fetch", addresses, permission };
}
