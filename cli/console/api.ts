import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { stringify } from "yaml";
import { z } from "zod";
import { inChunks } from "../../crawler-pod/reports/write-reports.ts";
import { accountLines } from "../../crds/list-account.ts";
import { formatPath, InputError, messageOf, parseInput } from "../../crds/values/input-error.ts";
import { ApiError } from "../../kube/api-client.ts";
import { readJson, sendJson } from "../../kube/serve.ts";
import { ACTIONS, requestAction } from "../job/controls.ts";
import { hopPath } from "../job/hop-path.ts";
import type { Job, Note } from "../job/job.ts";
import { abortFetch, addUrls, queuedUris, sendCommand, wakeHost } from "../job/job-frontier.ts";
import { JobLog } from "../job/job-log.ts";
import { jobReport } from "../job/job-reports.ts";
import { newNote } from "../job/journal.ts";
import { logTime } from "../job/log-time.ts";
import { type JobSummary, overviewOf } from "../job/overview.ts";
import { draftJob, formSchema } from "./draft.ts";
import type { InnerRoute } from "./guard.ts";
import type { JobSource } from "./job-source.ts";
import { progressSeries, rowPage } from "./views.ts";

const MAX_BODY_BYTES = 16 << 20;
const SHOWN_LINES = 200;

export interface Listing {
  title: string;
  canCreate: boolean;
  jobs: JobSummary[];
}

interface Call {
  /** The query of a GET, or the body of a POST. */
  input: unknown;
  /** Aborted when the browser no longer waits. */
  signal: AbortSignal;
  response: ServerResponse;
}

type Handler<On> = (on: On, call: Call) => Promise<unknown>;

function withInput<On, Shape extends z.ZodRawShape>(
  shape: Shape,
  handle: (on: On, input: z.output<z.ZodObject<Shape>>, call: Call) => Promise<unknown>,
): Handler<On> {
  return (on, call) => handle(on, parseInput(z.object(shape), call.input, formatPath), call);
}

async function collect<T>(pages: AsyncIterable<T[]>): Promise<T[]> {
  const all: T[] = [];
  for await (const page of pages) all.push(...page);
  return all;
}

/** Events are gone after an hour, but the status keeps its warnings and the shards their alerts. */
async function alertsOf(job: Job): Promise<Note[]> {
  const [events, { status }] = await Promise.all([job.alerts(), job.read()]);
  const unlisted = status.warnings?.filter((warning) => !events.some(({ text }) => text.endsWith(warning))) ?? [];
  return [...unlisted.map((text) => ({ time: "", text })), ...events];
}

const text = z.string().prefault("");
const rowQuery = { contains: text, sort: text, offset: z.coerce.number().int().min(0).max(100_000).prefault(0) };

const SOURCE_ROUTES: Record<string, Handler<JobSource>> = {
  "GET jobs": async (source): Promise<Listing> => ({
    title: source.title,
    canCreate: Boolean(source.create),
    jobs: await source.list(),
  }),
  "GET profiles": (source) => source.profiles(),
  "POST draft": withInput(formSchema.shape, async (source: JobSource, form) => ({
    yaml: stringify(await draftJob(source, form)),
  })),
  "POST jobs": withInput(formSchema.shape, async (source: JobSource, form) => {
    if (!source.create) throw new InputError("save the YAML, and start it with `trawl run`");
    await source.create(await draftJob(source, form));
  }),
};

const JOB_ROUTES: Record<string, Handler<Job>> = {
  "GET overview": (job) => overviewOf(job, true),
  "GET progress": (job, { signal }) => progressSeries(job, signal),
  "GET alerts": alertsOf,
  "GET journal": async (job) => job.read().then(() => job.notes()),
  "GET hosts": withInput(rowQuery, (job: Job, query, { signal }) => rowPage(job, "hosts", query, signal)),
  "GET seeds": withInput(rowQuery, (job: Job, query, { signal }) => rowPage(job, "seeds", query, signal)),
  "GET log": withInput({ name: text, grep: text, since: text }, (job: Job, { name, grep, since }, { signal }) =>
    collect(
      new JobLog(job, name).search(
        since ? { grep, since: logTime(since), limit: SHOWN_LINES } : { grep, tail: SHOWN_LINES },
        signal,
      ),
    ),
  ),
  "GET frontier": withInput({ pattern: text }, (job: Job, { pattern }, { signal }) =>
    collect(queuedUris(job, pattern || ".*", SHOWN_LINES, signal)),
  ),
  "GET hoppath": withInput({ url: text }, (job: Job, { url }) => hopPath(job, url)),
  "GET report": withInput({ name: text }, async (job: Job, { name }) =>
    Iterator.from((await jobReport(job, name)).lines())
      .take(SHOWN_LINES)
      .toArray(),
  ),
  "GET report.txt": withInput({ name: text }, async (job: Job, { name }, { response }) => {
    const lines = (await jobReport(job, name)).lines();
    await pipeline(inChunks(lines), response.writeHead(200, { "content-type": "text/plain; charset=utf-8" }));
  }),
  "POST control": withInput(
    { action: z.enum(ACTIONS), name: z.string().optional() },
    async (job: Job, { action, name }) => void (await requestAction(job, action, name)),
  ),
  "POST journal": withInput({ text }, (job: Job, note) => job.addNote(newNote(note.text))),
  "POST add": withInput({ urls: text, again: z.boolean() }, (job: Job, { urls, again }) =>
    addUrls(job, Buffer.from(urls), "the list", again).then((added) => ({
      ...added,
      account: added.lists.flatMap((list) => accountLines(list, added.skipped)),
    })),
  ),
  "POST delete": withInput({ pattern: z.string().min(1) }, (job: Job, { pattern }) =>
    sendCommand(job, { action: "delete", pattern }),
  ),
  "POST abort": withInput({ url: text }, (job: Job, { url }) => abortFetch(job, url)),
  "POST probe": withInput({ host: text }, (job: Job, { host }) => wakeHost(job, "probe", host)),
  "POST give-up": withInput({ host: text }, (job: Job, { host }) => wakeHost(job, "giveUp", host)),
  "POST rotate": (job) => sendCommand(job, { action: "rotate", time: Date.now() }),
};

async function answer(
  source: JobSource,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<unknown> {
  const cancellation = new AbortController();
  response.once("close", () => cancellation.abort());
  const input =
    request.method === "POST"
      ? await readJson(request, MAX_BODY_BYTES)
      : Object.fromEntries(new URL(request.url ?? "", "http://console").searchParams);
  const call = { input, response, signal: cancellation.signal };
  const [, name, route] = /^jobs\/([^/]+)\/(.+)$/.exec(path) ?? [];
  const sourceRoute = SOURCE_ROUTES[`${request.method} ${path}`];
  const jobRoute = JOB_ROUTES[`${request.method} ${route}`];
  if (sourceRoute) return sourceRoute(source, call);
  if (jobRoute && name) return jobRoute(await source.open(decodeURIComponent(name)), call);
  throw new InputError("there is no such route", "NotFound");
}

function statusOf(error: unknown): number {
  if (error instanceof InputError) return error.reason === "NotFound" ? 404 : 400;
  return error instanceof ApiError ? error.status || 502 : 500;
}

export function consoleApi(source: JobSource): InnerRoute {
  return async (path, request, response) => {
    try {
      const result = await answer(source, path, request, response);
      if (!response.headersSent) sendJson(response, 200, result ?? {});
    } catch (error) {
      if (response.headersSent) throw error;
      sendJson(response, statusOf(error), { message: messageOf(error) });
    }
  };
}
