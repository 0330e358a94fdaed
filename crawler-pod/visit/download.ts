import { loginAlert } from "../auth/http-auth.ts";
import { LOGIN_REFUSED } from "../fetch/ftp-fetcher.ts";
import { discard } from "../fetch/recording.ts";
import { type Setback, setbackOf } from "../frontier/retry.ts";
import type { FetchFailure, Limits, Reply } from "../http/reply.ts";
import type { ReplyHead } from "../http/reply-head.ts";
import type { Permission } from "../robots/robots-policy.ts";
import { factsOf } from "../scope/subject.ts";
import { Status } from "../uri/status-codes.ts";
import type { ProcessedReply } from "../workers/process-reply.ts";
import { fileReply, processed } from "./file-reply.ts";
import { afterRequest, request } from "./request.ts";
import type { Terms, Visit } from "./visit.ts";

/** After this many URIs in a row have used up their retries, robots.txt is asked whether the server is alive. */
const GIVEN_UP_BEFORE_PROBE = 2;

function noteSetback(visit: Visit, result: Reply | FetchFailure, { cause, retryInMs, serverDown }: Setback): void {
  const { uri, queue, stages } = visit;
  const status = "head" in result ? result.head.status : result.status;
  stages.logs.localError(uri, { status, timing: result.timing, cause }, visit.slot);
  if (retryInMs !== undefined) return queue.replace(visit.head, { ...uri, attempts: (uri.attempts ?? 0) + 1 });
  if (!serverDown || uri.robotsFor) return;
  queue.record.givenUp = (queue.record.givenUp ?? 0) + 1;
  if (queue.record.givenUp < GIVEN_UP_BEFORE_PROBE) return;
  delete queue.record.givenUp;
  stages.robots.forget(visit.origin);
}

function noteFtpLogin(visit: Visit, result: Reply | FetchFailure): void {
  const { url } = visit.uri;
  const [key] = url.startsWith("ftp:") ? visit.config.credentials.loginsFor(url) : [];
  if (key && "head" in result) visit.clearAlert(key.place);
  else if (key && "status" in result && result.status === LOGIN_REFUSED)
    visit.raise(loginAlert(key, url, result.cause));
}

/** Fetches the visit's URI, and archives it or leaves it queued for another attempt. */
export async function download(
  visit: Visit,
  before: Terms,
  addresses: string[],
  permission?: Permission,
): Promise<void> {
  const { uri, queue, stages } = visit;
  const { rules, auth } = visit.config;
  const plugins = uri.robotsFor
    ? []
    : rules.plugins.select(["beforeFetch"], (when) => rules.holds(when, before.subject));
  const { results: advice = [], alerts = [] } =
    plugins.length > 0 ? await stages.workers.process({ uri, plugins: { names: plugins } }) : {};
  visit.raiseFaults(alerts);
  for (const name of plugins) stages.outcomes.processed(`plugin.${name}.beforeFetch`);
  const notes = advice.flatMap((one) => one.notes);
  if (advice.some(({ skip }) => skip)) return visit.fail({ status: Status.Blocked, cause: "a plugin skips it", notes });

  const { dedup } = before.settings;
  const last = stages.history.lastCapture(uri.url, dedup);
  const validators = dedup.conditional && !uri.robotsFor ? last?.validators : undefined;
  const past = { last, asked: validators !== undefined };

  let terms = before;
  const onHead = (head: ReplyHead): Limits | undefined => {
    // Rules see a file that has not changed as they saw it before.
    const facts =
      past.asked && last && head.status === 304
        ? { status: 200, mediaType: last.mediaType.toLowerCase() }
        : factsOf(head);
    const { subject, settings } = (terms = visit.termsFor(uri, facts));
    const wanted = uri.robotsFor ?? rules.timeGuard.batch(() => rules.passes(settings.fetch.midFetchRules, subject));
    return wanted ? settings.fetch : undefined;
  };
  const answer = auth.answerFor(uri.url);
  const headers = [
    ...advice.map((one) => one.headers ?? {}),
    { ...validators, "User-Agent": permission?.masquerade, Authorization: answer?.header },
  ];
  const result = await request(visit, { uri, settings: before.settings, addresses, headers, onHead });

  // Taken now: a reply that was whole before the visit was abandoned is worth keeping.
  const interrupted = visit.abandoned.aborted;
  const reply = "head" in result && !interrupted ? result : undefined;
  const login = reply && auth.handleChallenge(uri.url, reply.head, answer);
  const setback = interrupted || login === "again" ? undefined : setbackOf(uri, result, terms.settings.retry);
  const final = login !== "again" && setback?.retryInMs === undefined;
  let work: ProcessedReply | undefined;
  try {
    if (reply && final) work = await processed(visit, reply, terms, past);
  } finally {
    // Not awaited: the workers count on their results being staged at once.
    if ("head" in result) void discard(result.wire).catch(() => undefined);
  }

  afterRequest(visit, terms.settings, result, setback, permission);
  if (interrupted) return;
  if (reply && before.settings.fetch.cookies) stages.cookies.take(uri.url, reply.head);
  if (typeof login === "object" && "accepted" in login) visit.clearAlert(login.accepted);
  else if (typeof login === "object") visit.raise(login.refused);
  noteFtpLogin(visit, result);
  if (setback) noteSetback(visit, result, setback);
  else delete queue.record.givenUp;
  if (!final) return;
  if (!uri.robotsFor) for (const record of Object.values(queue.record.logins ?? {})) delete record.unused;
  if (reply && work) fileReply(visit, reply, terms, { ...work, notes: [...notes, ...work.notes] }, past);
  else if ("status" in result) visit.fail(result);
}
