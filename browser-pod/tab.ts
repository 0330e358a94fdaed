import { setTimeout as sleep } from "node:timers/promises";
import type { CDPSession, Frame, Page } from "puppeteer-core";
import type { NetworkActivity } from "./network-activity.ts";
import { IN_PAGE } from "./page-script.ts";

const POLL_MS = 50;
/** A page has loaded all that it will once it has been idle, and has asked for nothing, for this long. */
const QUIET_MS = 300;
/** How long a quiet page's timers are waited for. */
const TIMERS_MS = 5500;
const FIRST_PAUSE_MS = 8000;
const NEXT_PAUSE_MS = 2000;
/** A frame or a worker that loops must not hold up its page. */
const PART_MS = 3000;
const MAX_FRAMES = 50;

/** Gives nothing if it fails or takes too long. */
export async function orNothing<T>(step: Promise<T>, ms: number): Promise<T | undefined> {
  const done = new AbortController();
  return Promise.race([step, sleep(ms, undefined, { signal: done.signal })])
    .catch(() => undefined)
    .finally(() => done.abort());
}

/** A page that is being rendered. Its waits reject once `stopped`. */
export class Tab {
  readonly page: Page;
  readonly network: NetworkActivity;
  private readonly session: CDPSession;
  private readonly stopped: AbortSignal;
  private readonly unresponsive = new WeakSet<object>();
  private timersLeftMs = TIMERS_MS;
  private isRestless = false;

  constructor(page: Page, session: CDPSession, network: NetworkActivity, stopped: AbortSignal) {
    this.page = page;
    this.session = session;
    this.network = network;
    this.stopped = stopped;
  }

  get hasTooManyFrames(): boolean {
    return this.page.frames().length > MAX_FRAMES + 1;
  }

  /** A frame or a worker has not answered, and so may have had more to ask for. */
  get hasBusyPart(): boolean {
    return [...this.page.frames(), ...this.page.workers()].some((part) => this.unresponsive.has(part));
  }

  /** Calls a member of page/trawl.d.ts in the page and in its frames. The page's own result is the first. */
  async call<T>(expression: string): Promise<(T | undefined)[]> {
    this.stopped.throwIfAborted();
    const main = this.page.mainFrame();
    const frames = this.page.frames().filter((frame) => frame !== main);
    const evaluate = (frame: Frame): Promise<T> => frame.evaluate(`${IN_PAGE}?.${expression}`) as Promise<T>;
    return Promise.all([
      evaluate(main).catch(() => undefined),
      ...frames.slice(0, MAX_FRAMES).map((frame) => this.ofPart(frame, () => evaluate(frame))),
    ]);
  }

  /** For a next step, which a page that never comes to rest must get too. */
  async pause(): Promise<void> {
    const settled = await this.settle(this.isRestless ? NEXT_PAUSE_MS : FIRST_PAUSE_MS);
    this.isRestless ||= !settled;
  }

  /** Resolves when the page has come to rest, or has run for so long. Says which. */
  async settle(limitMs = Infinity): Promise<boolean> {
    const { network } = this;
    const clock = (): number => performance.now() - network.waitedMs;
    const end = clock() + limitMs;
    network.touch();
    for (let calm = 0; calm < 2;) {
      while (network.quietMs < QUIET_MS && clock() < end) await this.wait(POLL_MS);
      if (clock() >= end) return false;
      const asked = performance.now();
      await this.networkProcessHasRun();
      const workers = this.page.workers().slice(0, MAX_FRAMES);
      const [timers] = await Promise.all([
        this.call<boolean>("idle()"),
        ...workers.map((worker) => this.ofPart(worker, () => worker.evaluate("0"))),
      ]);
      const waitsForTimer = timers.includes(true) && this.timersLeftMs > 0;
      await this.networkProcessHasRun();
      // What it did just before it fell idle takes a moment to reach the proxy.
      await this.wait(waitsForTimer ? 4 * POLL_MS : POLL_MS);
      if (waitsForTimer) this.timersLeftMs -= performance.now() - asked;
      calm = waitsForTimer || network.quietMs < QUIET_MS ? 0 : calm + 1;
    }
    return true;
  }

  /** Requests and replies pass through that process. On a busy machine they may lie there while all else is quiet. */
  private async networkProcessHasRun(): Promise<void> {
    await this.session.send("Network.getCookies", { urls: ["http://none.invalid/"] }).catch(() => undefined);
  }

  private wait(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.stopped });
  }

  private async ofPart<T>(part: object, step: () => Promise<T>): Promise<T | undefined> {
    if (this.unresponsive.has(part)) return undefined;
    // It is left out until it has answered.
    this.unresponsive.add(part);
    return orNothing(
      step().finally(() => this.unresponsive.delete(part)),
      PART_MS,
    );
  }
}
