import { setTimeout as sleep } from "node:timers/promises";
import { emptyResult, type RenderOrder, type RenderResult } from "../../crds/rendering.ts";
import { uriForPlugin } from "../plugins/plugins.ts";
import type { Asked, RenderTask } from "../renders/render-queue.ts";
import { withoutFragment } from "../uri/routes.ts";
import { extractorsFor, linkSettings } from "../visit/process/reply-task.ts";
import { type UriSettings, uriSettings } from "../visit/values/uri-settings.ts";
import type { RenderedLinks } from "../workers/rendered-links.ts";
import type { BrowserLink } from "./browser-link.ts";
import { OwnerAway } from "./owners.ts";
import type { RenderServices } from "./render-services.ts";
import { documentOf, RoundRequests, type Served } from "./round-requests.ts";

/** A round is put back when a request has been held for this long, so that its tab is free for other pages. */
const HOLD_MS = 5000;
/** From this one on, a round is held to its end, or for LONGEST_HOLD_MS. */
const LAST_ROUND = 5;
const LONGEST_HOLD_MS = 15 * 60_000;
/** What a browser may need besides browser.timeout, to open a tab and to read the page. */
const SPARE_MS = 150_000;
const WATCH_MS = 250;

export type RoundEnd =
  | { kind: "putBack"; waitsFor: Asked[] }
  /** Another shard or NATS is away. Nothing counts against the page. */
  | { kind: "away" }
  | { kind: "done"; result: RenderResult; requests: RoundRequests; links?: RenderedLinks; ms: number };

/** As they are for the page's reply. */
export function settingsOf({ uri }: RenderTask, { rules }: Pick<RenderServices, "rules">): UriSettings {
  return uriSettings(rules, { ...uri, url: withoutFragment(uri.url) }, { status: 200, mediaType: "text/html" });
}

async function orderFor(
  task: RenderTask,
  { subject, settings }: UriSettings,
  time: number,
  { rules }: RenderServices,
): Promise<RenderOrder> {
  const { uri, shownBy } = task;
  const { timeout, consent, screenshots, text } = settings.browser;
  const behaviours: RenderOrder["behaviours"] = [];
  for (const name of rules.timeGuard.batch(() =>
    rules.plugins.select(["behaviour"], (when) => rules.holds(when, subject)),
  )) {
    const sources = await rules.plugins.run([name], "behaviour", uri.url, uriForPlugin(uri));
    behaviours.push(...sources.map((source) => ({ name, source })));
  }
  return {
    url: shownBy ?? uri.url,
    route: shownBy && uri.url,
    time,
    timeoutMs: timeout,
    consent,
    screenshot: screenshots,
    text,
    behaviours,
  };
}

/** Resolves when the round is to end without the browser's result. */
async function watch(
  task: RenderTask,
  requests: RoundRequests,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<RoundEnd | "hung"> {
  const isLast = task.rounds + 1 >= LAST_ROUND;
  let heldMs = 0;
  let runMs = 0;
  for (;;) {
    await sleep(WATCH_MS, undefined, { signal });
    const [since] = requests.held.values();
    if (since === undefined) runMs += WATCH_MS;
    else heldMs += WATCH_MS;
    if (runMs > timeoutMs + SPARE_MS) return "hung";
    if (since !== undefined && (heldMs > LONGEST_HOLD_MS || (!isLast && Date.now() - since > HOLD_MS)))
      return { kind: "putBack", waitsFor: [...requests.held.keys()] };
  }
}

function readLinks(
  task: RenderTask,
  current: UriSettings,
  result: RenderResult,
  nofollow: boolean,
  services: RenderServices,
): Promise<RenderedLinks> {
  const { rules, workers, record } = services;
  const { uri } = current.subject;
  const extractors = rules.timeGuard.batch(() => extractorsFor(rules, current)).own;
  const emptyPage = current.settings.traps.similarPages ? record.traps.emptyPageFor(uri.url) : undefined;
  const { documents, links, redirect } = result;
  const read = extractors.includes("html") ? { documents, links, redirect } : { documents: [], links: [] };
  // Only the page itself can be a seed that has moved.
  const parent = uri.url === task.uri.url ? uri : { ...uri, seed: undefined };
  const plugins = { names: [], extract: false };
  return workers.readRendered({
    uri: parent,
    ...linkSettings(current, extractors, emptyPage),
    ...read,
    nofollow,
    plugins,
  });
}

/**
 * Has a browser open a page once. All that it changes is to queue the page's requests, which it does not do once
 * `abandoned`. It closes the link.
 */
export async function runRound(
  task: RenderTask,
  link: BrowserLink,
  services: RenderServices,
  abandoned: AbortSignal,
): Promise<RoundEnd> {
  const start = Date.now();
  const over = new AbortController();
  const ended = AbortSignal.any([abandoned, over.signal]);
  ended.addEventListener("abort", () => link.close());
  const current = settingsOf(task, services);
  // Kept, since a route may begin before its page has been archived.
  task.time ??= services.answers.get(documentOf(task))?.time ?? start;
  const requests = new RoundRequests(task, task.time, services, ended);
  const trouble = Promise.withResolvers<RoundEnd>();
  const onTrouble = (error: unknown): never => {
    if (error instanceof OwnerAway) trouble.resolve({ kind: "away" });
    else if (!ended.aborted) trouble.reject(error);
    throw error;
  };
  // A page that gets half of a script would pass for rendered.
  async function* whole(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let isReading = true;
    try {
      for await (const bytes of body) {
        isReading = false;
        yield bytes;
        isReading = true;
      }
    } catch (error) {
      if (isReading) trouble.resolve(error instanceof OwnerAway ? { kind: "away" } : { kind: "putBack", waitsFor: [] });
      throw error;
    }
  }
  const withWholeBody = (served: Served): Served => ({ ...served, body: served.body && whole(served.body) });

  let result: RenderResult;
  try {
    const order = await orderFor(task, current, task.time, services);
    const rendering = link.render(order, (request, body) =>
      requests.answer(request, body).then(withWholeBody, onTrouble),
    );
    const end = await Promise.race([
      rendering.then((given) => ({ kind: "result" as const, given })),
      watch(task, requests, order.timeoutMs, ended),
      trouble.promise,
    ]);
    if (end !== "hung" && end.kind !== "result") return end;
    result = end === "hung" ? emptyResult("hung") : (end.given ?? emptyResult("lost"));
    await requests.noteResources(result.resources ?? []);
  } catch (error) {
    if (error instanceof OwnerAway) return { kind: "away" };
    throw error;
  } finally {
    over.abort();
  }
  const ms = Date.now() - start;
  if (result.documents.length === 0) return { kind: "done", result, requests, ms };
  return {
    kind: "done",
    result,
    requests,
    ms,
    links: await readLinks(task, current, result, requests.nofollow, services),
  };
}
