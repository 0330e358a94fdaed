import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Chromium } from "../../../browser-pod/chromium.ts";
import { isWellRendered } from "../../../crawler-pod/logs/render-log.ts";
import { messageOf } from "../../../crds/values/input-error.ts";
import type { LackingPage } from "../../job/replay-lacks.ts";
import { PageAnswers, type Replayable } from "./page-answers.ts";
import type { Page } from "./spread.ts";

const MAX_TABS = 4;
/** For a page under which the browser dies or is disconnected. */
const TRIES = 8;
/** Each wait is this much longer than the last, to outlast a burst of address changes that disconnect the browser. */
const RETRY_STEP_MS = 1000;
const SCRIPTS_MS = 30_000;
/** With the time in which it waits for the archive. */
const PAGE_MS = 180_000;
const ORDER = { timeoutMs: SCRIPTS_MS, consent: "Leave", screenshot: false, text: false } as const;

export interface OpenedPage extends LackingPage {
  /** Why it may lack more than is known. */
  fault?: string;
}

async function openPage(
  browser: () => Promise<Chromium>,
  from: Replayable,
  page: Page,
  signal: AbortSignal,
  tries = 1,
): Promise<OpenedPage> {
  const { capture } = (await from.archive.find(page.url)) ?? {};
  if (!capture) return { ...page, lacks: [], fault: "it is not archived" };
  const time = Date.parse(capture.time);
  const answers = new PageAnswers(from, page, time);
  const ended = AbortSignal.any([signal, AbortSignal.timeout(PAGE_MS)]);
  const order = { ...ORDER, url: page.url, time, behaviours: [] };
  const { outcome } = await (await browser()).render(order, answers.answer, ended);
  if (outcome === "lost" && tries < TRIES && !ended.aborted) {
    await sleep(tries * RETRY_STEP_MS, undefined, { signal });
    return openPage(browser, from, page, signal, tries + 1);
  }
  const unfinished = isWellRendered(outcome) ? undefined : `the browser did not finish it (${outcome})`;
  const fault = answers.failure === undefined ? unfinished : messageOf(answers.failure);
  return { ...page, lacks: [...answers.lacks.values()], fault };
}

/** Opens each page in a browser that has nothing but the archive. It ends early, with no error, at `signal`. */
export async function openPages(
  pages: Page[],
  from: Replayable,
  program: string,
  signal: AbortSignal,
  onOpened: (page: OpenedPage) => void,
): Promise<void> {
  const launch = (): Promise<Chromium> => Chromium.launch({ program, sandbox: true });
  const left = pages.values();
  let starting = launch();
  async function liveBrowser(): Promise<Chromium> {
    const started = starting;
    if (!(await started).isAlive && starting === started) starting = launch();
    return starting;
  }
  async function work(): Promise<void> {
    for (const page of left) {
      // One that does not start ends the check, and is not put down to the page.
      await liveBrowser();
      const opened = await openPage(liveBrowser, from, page, signal).catch((error: unknown) => ({
        ...page,
        lacks: [],
        fault: messageOf(error),
      }));
      if (signal.aborted) return;
      onOpened(opened);
    }
  }
  // A tab mostly waits for its page to come to rest.
  const tabs = Math.min(MAX_TABS, 2 * availableParallelism());
  await Promise.all(Array.from({ length: tabs }, work)).finally(async () => (await starting).close());
}
