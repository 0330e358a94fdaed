import type { CookieJars } from "../../auth/cookie-jars.ts";
import type { HttpAuth } from "../../auth/http-auth.ts";
import type { Limits } from "../../http/reply.ts";
import type { ReplyHead } from "../../http/reply-head.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { factsOf, type ReplyFacts } from "../../scope/subject.ts";
import type { Formats } from "../../storage/spool.ts";
import { bodyOf } from "../../uri/crawl-uri.ts";
import type { BeforeFetchResult } from "../../workers/before-fetch.ts";
import type { WorkerPool } from "../../workers/worker-pool.ts";
import { limitsForScripts } from "../values/endless-replies.ts";
import type { FetchedDownload, SkippedDownload } from "../values/fetched.ts";
import { isNotModified, type PriorCapture } from "../values/prior-capture.ts";
import type { DownloadStep } from "../values/step.ts";
import { type UriSettings, uriSettings } from "../values/uri-settings.ts";
import { sendRequest, type Transport } from "./send-request.ts";

export interface DownloadServices {
  rules: Rulebook;
  transport: Transport;
  workers: Pick<WorkerPool, "beforeFetch">;
  cookies: Pick<CookieJars, "header">;
  auth: Pick<HttpAuth, "answerFor" | "verdictOn">;
}

/** RFC 9309 wants at least 500 KiB read, so the job's limit, which may be a few bytes, does not apply. */
const ROBOTS_BYTES = 2 << 20;

const NO_PLUGINS: BeforeFetchResult = { results: [], alerts: [] };

/** Rules see a file that has not changed as they saw it before. */
function factsForRules(head: ReplyHead, prior: PriorCapture): ReplyFacts {
  if (!prior.last || !isNotModified(head, prior)) return factsOf(head);
  return { status: 200, mediaType: prior.last.mediaType.toLowerCase() };
}

/** Asks the plugins, and then the server. `ownLimits` replace those of the settings, and their rules, for the body. */
export async function download(
  step: DownloadStep,
  abandoned: AbortSignal,
  { rules, transport, workers, cookies, auth }: DownloadServices,
  ownLimits?: Partial<Limits>,
): Promise<FetchedDownload | SkippedDownload> {
  const { uri, settings, addresses, prior, plugins: names } = step;
  const { results, alerts } = names.length > 0 ? await workers.beforeFetch({ uri, plugins: { names } }) : NO_PLUGINS;
  const plugins = { names, notes: results.flatMap(({ notes }) => notes), faults: alerts };
  if (results.some(({ skip }) => skip)) return { kind: "skipped", step, plugins };

  let afterHead: UriSettings = step;
  const onHead = (head: ReplyHead): Limits | undefined => {
    afterHead = uriSettings(rules, uri, factsForRules(head, prior));
    const limits = afterHead.settings.fetch;
    if (ownLimits) return { ...limits, ...ownLimits };
    if (uri.robotsFor) return { ...limits, maxLength: Math.max(limits.maxLength, ROBOTS_BYTES) };
    const wanted = rules.timeGuard.batch(() => rules.passes(limits.midFetchRules, afterHead.subject));
    if (!wanted) return undefined;
    return rules.usesBrowser ? limitsForScripts(uri, head, limits) : limits;
  };
  const { anonymous } = uri.request ?? {};
  const answer = anonymous
    ? undefined
    : auth.answerFor(uri.url, { url: uri.url, body: bodyOf(uri)?.toString("latin1") });
  const headers = [
    ...results.map((result) => result.headers ?? {}),
    { ...prior.validators, "User-Agent": step.robots.permission?.masquerade, Authorization: answer?.header },
  ];
  const formats = (): Formats => afterHead.settings.output.formats;
  const result = await sendRequest(
    { uri, settings, cookies, addresses, headers, onHead, formats },
    abandoned,
    transport,
  );

  // Taken now: a reply that was whole before the visit was abandoned is worth keeping.
  const interrupted = abandoned.aborted;
  const head = result.kind === "reply" && !interrupted ? result.head : undefined;
  const session = {
    url: uri.url,
    cookiesFrom: settings.fetch.cookies ? head : undefined,
    answer,
    verdict: head && !anonymous ? auth.verdictOn(uri.url, head, answer) : undefined,
  };
  return { kind: "download", step, plugins, result, afterHead, session, interrupted };
}
