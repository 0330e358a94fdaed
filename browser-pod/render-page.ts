import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { CDPSession, Page, Protocol } from "puppeteer-core";
import { emptyResult, type RenderOrder, type RenderResult } from "../crds/rendering.ts";
import { messageOf } from "../crds/values/input-error.ts";
import { behave, type Remarks } from "./behaviours.ts";
import type { IsolatedPage } from "./isolated-page.ts";
import type { MemoryWatch } from "./memory-watch.ts";
import type { NetworkActivity } from "./network-activity.ts";
import { readPage } from "./read-page.ts";
import { orNothing, Tab } from "./tab.ts";

/** For opening a tab, and for reading a page that has come to rest. */
const STEP_MS = 60_000;
/** For reading a page whose time is up. */
const LATE_READING_MS = 5000;
const NOT_THE_PAGES_FAULT = /ERR_(NETWORK_CHANGED|PROXY_CONNECTION_FAILED)/;

export interface Surroundings {
  own: IsolatedPage;
  /** With the browser itself. */
  session: CDPSession;
  memory: MemoryWatch;
  network: NetworkActivity;
}

/** Resolves when the page has run for so long. The time in which it waits for a reply does not count. */
async function timeUp(network: NetworkActivity, limitMs: number, signal: AbortSignal): Promise<"busy"> {
  const start = performance.now();
  while (performance.now() - start - network.waitedMs < limitMs) await sleep(200, undefined, { signal });
  return "busy";
}

/** Resolves when the page's process has ended. One that something else has killed is not the page's doing. */
async function crashOf(page: Page, { session, memory }: Surroundings, signal: AbortSignal): Promise<RenderResult> {
  const crashes: Protocol.Target.TargetCrashedEvent[] = [];
  const note = (event: Protocol.Target.TargetCrashedEvent): void => void crashes.push(event);
  session.on("Target.targetCrashed", note);
  signal.addEventListener("abort", () => session.off("Target.targetCrashed", note));
  await new Promise((resolve) => {
    page.once("error", resolve);
    signal.addEventListener("abort", () => page.off("error"));
  });
  await sleep(100);
  if (memory.hasJustKilled) return emptyResult("outOfMemory");
  return emptyResult(crashes.every(({ status }) => status === "killed") ? "lost" : "crashed");
}

async function load(
  tab: Tab,
  session: CDPSession,
  order: RenderOrder,
  remarks: Remarks,
): Promise<"rendered" | "unloaded" | "lost"> {
  const { errorText, isDownload } = await session.send("Page.navigate", { url: order.url });
  if (errorText ?? isDownload) {
    remarks.notes.push(errorText?.replace("net::", "") ?? "download");
    return NOT_THE_PAGES_FAULT.test(errorText ?? "") ? "lost" : "unloaded";
  }
  await behave(tab, order, remarks);
  return "rendered";
}

async function run({ own, network }: Surroundings, order: RenderOrder, ended: AbortSignal): Promise<RenderResult> {
  const { page, session } = await own.opened;
  await own.prepare(order.time);

  const remarks: Remarks = { notes: [], faults: [] };
  const over = new AbortController();
  const signal = AbortSignal.any([ended, over.signal]);
  const loading = load(new Tab(page, session, network, signal), session, order, remarks);
  const outcome = await Promise.race([loading, timeUp(network, order.timeoutMs, signal)]).finally(() => over.abort());
  if (outcome === "unloaded" || outcome === "lost") return emptyResult(outcome, remarks.notes);

  const limitMs = outcome === "busy" && !order.screenshot ? LATE_READING_MS : STEP_MS;
  const tab = new Tab(page, session, network, ended);
  const responds = outcome === "rendered" || (await orNothing(page.evaluate("true"), LATE_READING_MS));
  const reading = responds ? await orNothing(readPage(tab, order), limitMs) : undefined;
  if (!reading) return emptyResult("hung", remarks.notes);
  return { ...reading, outcome, notes: [...remarks.notes, ...reading.notes], faults: remarks.faults };
}

/** Opens a page, lets it load all that it will, and reads it. Rejects if the browser fails. */
export async function renderPage(
  around: Surroundings,
  order: RenderOrder,
  stopped: AbortSignal,
): Promise<RenderResult> {
  const done = new AbortController();
  const signal = AbortSignal.any([stopped, done.signal]);
  const attempt = async (): Promise<RenderResult> => {
    const { page } = (await orNothing(around.own.opened, STEP_MS)) ?? {};
    if (!page) return emptyResult("lost");
    const crash = crashOf(page, around, signal);
    const result = run(around, order, signal).catch((error: unknown) => emptyResult("lost", [messageOf(error)]));
    // A crash shows first as a failure of whatever was being done.
    const confirmed = result.then((one) => (one.documents.length > 0 ? one : sleep(500, one)));
    return Promise.race([crash, confirmed]);
  };
  const stop = stopped.aborted ? Promise.resolve() : once(stopped, "abort", { signal: done.signal });
  return Promise.race([attempt(), stop.then(() => emptyResult("lost"))]).finally(() => done.abort());
}
