// What counts as a gap in the archive, what has caused it, and what would mend it. All follows from a line of crawl.log.
import { POST_NOTE } from "../logs/logs.ts";
import type { Ending } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";

export interface EndedUri extends Ending {
  url: string;
  hops: string;
  via?: string;
}

export type Cause = "error" | "robots.txt" | "scope" | "quota" | "limit" | "trap";

export interface Diagnosis {
  cause: Cause;
  reason: string;
  /** The setting or the command that would mend it. */
  mend: string;
}

/** A guess counts only if it is likely to be right, or a document is known to load it. */
export type Role = "seed" | "page" | "embed" | "guess";

/** The status of a URI that was never asked for. A note says why: `rejectedBy`, or one of those below. */
export const NOT_ASKED = 0;
export const UNFOLLOWED = "unfollowed";
export const LEFT_QUEUED = "queued";
export const LACKED_IN_REPLAY = "replay";
/** The page is archived, but what its scripts load may not be. Its value is an event of render.log. */
export const UNRENDERED = "render";
/** A note that no line has. It is given to a redirect that is found to lead back to itself. */
export const REDIRECT_LOOP = "redirectLoop";
export const LOOP_REASON = "redirects in a circle";

const POST_MEND = "a new crawl, since no POST is sent twice";
const UNSENT_POST_MEND = "a new crawl with browser.render, since a patch sends no POST";
const PATCH = "trawl patch";

const error = (reason: string, mend = PATCH): Diagnosis => ({ cause: "error", reason, mend });
const limit = (reason: string, mend: string): Diagnosis => ({ cause: "limit", reason, mend });
const scope = (reason: string, mend: string): Diagnosis => ({ cause: "scope", reason, mend });

const BY_STATUS: Record<number, Diagnosis> = {
  [Status.DnsFailed]: error("no address for the host"),
  [Status.DnsPrerequisiteFailed]: error("no address for the host"),
  [Status.ConnectFailed]: error("no connection"),
  [Status.ConnectionLost]: error("the server hung up"),
  [Status.Timeout]: error("no reply in time", `${PATCH}, or fetch.idleTimeout`),
  [Status.RuntimeError]: error("a fault in Trawl"),
  [Status.Unfetchable]: error("cannot be asked for"),
  [Status.HostGivenUp]: error("the host was given up", `${PATCH}, or retry.giveUpAfter`),
  [Status.RobotsPrerequisiteFailed]: error("robots.txt was unreachable"),
  [Status.AbortedByUser]: error("aborted by a user"),
  [Status.NoRoom]: limit("no room on the volume", "spec.storage.size"),
  [Status.GuessesFail]: limit("guesses like it failed", "extract.maxFailedGuesses"),
  [Status.DeletedByUser]: scope("deleted by a user", `${PATCH} with the URL`),
  [Status.Blocked]: scope("skipped by a plugin", "plugins"),
  [Status.RobotsForbid]: {
    cause: "robots.txt",
    reason: "forbidden",
    mend: `robots.policy, or ${PATCH} --ignore-robots`,
  },
  401: error("status 401", "credentials"),
};

const BY_NOTE = new Map([
  ["unwritten", scope("not written", "output.rules")],
  ["midFetchAbort", scope("body refused", "fetch.midFetchRules")],
  ["lenTrunc", limit("cut at the size limit", "fetch.maxLength")],
  ["timeTrunc", limit("cut at a time limit", `${PATCH}, or fetch.timeout`)],
  ["disconnectTrunc", error("cut by the server")],
  ["unexpectedHtml", error("a page in place of the file")],
  [LACKED_IN_REPLAY, error("lacked in a replay")],
  [REDIRECT_LOOP, error(LOOP_REASON)],
  [UNFOLLOWED, limit("linked from a patched page", `${PATCH} --follow-links`)],
]);

const BY_RENDER: Record<string, Diagnosis> = {
  queued: limit("not rendered before the end", PATCH),
  hung: error("its scripts did not end", `${PATCH}, or browser.timeout`),
  outOfMemory: error("its scripts took too much memory"),
  crashed: error("it crashed its tab"),
  lost: error("the browser kept dying"),
  notAtHand: error("a reply that it needs was not at hand"),
  overdue: error("its requests took too long"),
  tooManyRequests: limit("its scripts asked for too much", "scope.rules"),
  tooManyRoutes: limit("its page has too many routes", "scope.rules"),
};

const LIMITS: Record<string, string> = {
  DocumentLimit: "limits.documents",
  ByteLimit: "limits.bytes",
  TimeLimit: "limits.duration",
};

export function noteValue({ notes }: Ending, name: string): string | undefined {
  return notes.find((note) => note.startsWith(`${name}:`))?.slice(name.length + 1);
}

export function rejectedBy(rule: string): string {
  return `rejectedBy:${rule.replaceAll(" ", "_")}`;
}

function ofRefusal(ending: Ending): Diagnosis | undefined {
  const rule = noteValue(ending, "rejectedBy")?.replaceAll("_", " ");
  if (rule !== undefined || ending.status === Status.OutOfScope)
    return scope("out of scope", `${rule ?? "scope"}, or ${PATCH} --ignore-scope`);
  if (ending.status === Status.OverQuota)
    return { cause: "quota", reason: "used up", mend: ["quotas", noteValue(ending, "Q") ?? []].flat().join(".") };
  if (ending.status === Status.InTrap)
    return { cause: "trap", reason: "cut", mend: ["traps", noteValue(ending, "trap") ?? []].flat().join(".") };
  if (noteValue(ending, "addressRefused") !== undefined) return scope("a private address", "fetch.allowNetworks");
  const end = noteValue(ending, LEFT_QUEUED);
  return end === undefined ? undefined : limit("queued at the end", LIMITS[end] ?? `${PATCH} with the URL`);
}

/** Why a URI is not archived well. Unset if it is. */
export function diagnose(ending: Ending): Diagnosis | undefined {
  const render = noteValue(ending, UNRENDERED);
  if (render !== undefined) return BY_RENDER[render] ?? error("could not be rendered");
  const diagnosis = diagnoseFetch(ending);
  if (!diagnosis || !ending.notes.includes(POST_NOTE)) return diagnosis;
  if (ending.notes.includes(LACKED_IN_REPLAY)) return error(`a POST, ${diagnosis.reason}`, UNSENT_POST_MEND);
  return { ...diagnosis, mend: POST_MEND };
}

/** A patch would ask for its URL with a GET. */
export function isPostGap({ mend }: Pick<Diagnosis, "mend">): boolean {
  return mend === POST_MEND || mend === UNSENT_POST_MEND;
}

function diagnoseFetch(ending: Ending): Diagnosis | undefined {
  const { status, notes } = ending;
  if (status >= 400) return BY_STATUS[status] ?? error(`status ${status}`);
  const noted = notes.map((note) => BY_NOTE.get(note)).find(Boolean);
  if (status > 0) return noted;
  return noted ?? ofRefusal(ending) ?? BY_STATUS[status] ?? error(`status ${status}`);
}

/** Unset for what no replay asks for: lookups, robots.txt, logins and the probes for traps. */
export function roleOf({ hops, notes }: Pick<EndedUri, "hops" | "notes">): Role | undefined {
  const hop = /([^R])R*$/.exec(hops)?.[1];
  if (hop === "P" || notes.some((note) => note === "login" || note.startsWith("trapProbe:"))) return undefined;
  if (hop === undefined) return "seed";
  return hop === "E" ? "embed" : hop === "X" || hop === "I" ? "guess" : "page";
}

const NO_SUCH_FILE: number[] = [
  Status.DnsFailed,
  Status.DnsPrerequisiteFailed,
  Status.ConnectFailed,
  Status.RobotsPrerequisiteFailed,
  Status.Unfetchable,
  Status.Blocked,
  Status.OutOfScope,
  Status.GuessesFail,
  NOT_ASKED,
];

/** Whether nothing shows that the guessed file exists. /favicon.ico is such a guess however it ends. */
function isUnfounded({ hops, status, notes }: EndedUri): boolean {
  const isRefused = status >= 400 && status < 500 && status !== 408 && status !== 429;
  const isNoFile = notes.includes("unexpectedHtml") || notes.includes(REDIRECT_LOOP);
  return /IR*$/.test(hops) || isRefused || NO_SUCH_FILE.includes(status) || isNoFile;
}

/** `ifLoaded`: it is a gap only if a document is known to load it. A page that a user has ruled out is none. */
export function standingOf(uri: EndedUri): "gap" | "ifLoaded" | "none" {
  const role = roleOf(uri);
  if (!role || !diagnose(uri)) return "none";
  if (role === "guess") return isUnfounded(uri) ? "ifLoaded" : "gap";
  const isRuledOut = uri.status === Status.OutOfScope || uri.status === Status.DeletedByUser;
  return role === "page" && isRuledOut && !uri.hops.endsWith("R") ? "ifLoaded" : "gap";
}
