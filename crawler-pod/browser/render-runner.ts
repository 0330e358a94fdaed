import { messageOf } from "../../crds/values/input-error.ts";
import type { Fetch } from "../reports/load.ts";
import type { RenderTask } from "../renders/render-queue.ts";
import { isShardFault } from "../storage/shard-fault.ts";
import type { BrowserLink } from "./browser-link.ts";
import { BrowserPool } from "./browser-pool.ts";
import { recordRound } from "./record-round.ts";
import type { RenderServices } from "./render-services.ts";
import { runRound, settingsOf } from "./round.ts";
import { lookAtWaits, settleWaits } from "./waiting-renders.ts";

/** So many tasks that have not begun are kept ready for a tab. */
const READY = 32;
/** So many are taken from a list in one round of the shard. */
const AT_ONCE = 200;

export interface RenderRunnerOptions {
  /** Those for a round that begins now. */
  services: () => RenderServices;
  hasRoom: () => boolean;
  onFailure: (error: unknown) => void;
}

/** Takes the renders whose time has come, and keeps as many going as the browsers have tabs for. */
export class RenderRunner {
  readonly pool = new BrowserPool((link) => this.useTab(link));
  private readonly options: RenderRunnerOptions;
  /** The tasks that have been taken from their lists, by URL. They stay listed, so a kill loses none. */
  private readonly taken = new Set<string>();
  private readonly rendering = new Map<string, number>();
  private ready: RenderTask[] = [];
  private running = new AbortController();

  constructor(options: RenderRunnerOptions) {
    this.options = options;
  }

  /** Those that wait for their requests do not count, since a last try may be what they wait for. */
  get isBusy(): boolean {
    return this.ready.length + this.rendering.size + this.options.services().renders.queue.unbegun > 0;
  }

  get renders(): Fetch[] {
    return Array.from(this.rendering, ([url, since]) => ({ url, slot: 0, step: "render", since }));
  }

  /** For each round of the shard while the crawl runs. */
  takeDue(patchOnly: boolean): void {
    const services = this.options.services();
    const { queue } = services.renders;
    if (queue.length === 0) return;
    // After an edit that turns the browser off no tab may ever come, so these are taken anew, which drops them.
    if (!services.rules.usesBrowser) for (const { uri } of this.ready.splice(0)) this.taken.delete(uri.url);
    for (const list of patchOnly ? (["patch"] as const) : (["patch", "putBack", "fresh"] as const)) {
      const most = list === "fresh" ? READY : 2 * AT_ONCE;
      if (this.ready.length >= most) continue;
      for (const url of queue.due(list, this.taken.size + AT_ONCE)) {
        if (this.ready.length >= most) break;
        const task = this.taken.has(url) ? undefined : queue.get(url);
        if (task) this.take(task, services);
      }
    }
    this.askForTabs();
  }

  /** At once, and with no further change to the crawl. The rounds under way are made again later. */
  abandon(): void {
    if (this.taken.size === 0) return;
    this.running.abort();
    this.running = new AbortController();
    this.taken.clear();
    this.rendering.clear();
    this.ready = [];
    this.pool.stopAsking();
  }

  private take(task: RenderTask, services: RenderServices): void {
    if (this.isDropped(task, services)) return;
    this.taken.add(task.uri.url);
    if (task.waitsFor === undefined) return void this.ready.push(task);
    const { signal } = this.running;
    const looking = task.waitsFor.length === 0 ? Promise.resolve(true) : this.look(task, services, signal);
    looking.then(
      (isReady) => {
        if (signal.aborted) return;
        // Ahead of new pages, but behind others that have been put back.
        const firstNew = this.ready.findIndex(({ waitsFor }) => waitsFor === undefined);
        if (isReady) this.ready.splice(firstNew < 0 ? this.ready.length : firstNew, 0, task);
        else this.taken.delete(task.uri.url);
        this.askForTabs();
      },
      (error: unknown) => signal.aborted || this.options.onFailure(error),
    );
  }

  private async look(task: RenderTask, services: RenderServices, signal: AbortSignal): Promise<boolean> {
    const standings = await lookAtWaits(task, services);
    return !signal.aborted && settleWaits(task, standings, services);
  }

  /** An edit may have turned the browser off for it, or have ruled it out. */
  private isDropped(task: RenderTask, services: RenderServices): boolean {
    const { rules, renders } = services;
    const { settings } = settingsOf(task, services);
    const { uri } = task;
    const isRechecked = settings.scope.recheck && !uri.patch && (uri.scoped ?? 0) < rules.revisedAt;
    const isRuledOut = isRechecked && !rules.timeGuard.batch(() => rules.inScope(uri)).accept;
    if (settings.browser.render !== "Never" && !isRuledOut) return renders.skipIfNeedless(task);
    renders.skip(task);
    return true;
  }

  private askForTabs(): void {
    if (this.ready.length === 0) this.pool.stopAsking();
    else if (this.options.hasRoom()) this.pool.askForTabs();
  }

  private nextReady(services: RenderServices): RenderTask | undefined {
    for (let task = this.ready.shift(); task; task = this.ready.shift()) {
      if (!this.isDropped(task, services)) return task;
      this.taken.delete(task.uri.url);
    }
    return undefined;
  }

  private useTab(link: BrowserLink): void {
    const { signal } = this.running;
    this.render(link, signal).catch((error: unknown) => signal.aborted || this.options.onFailure(error));
  }

  private async render(link: BrowserLink, abandoned: AbortSignal): Promise<void> {
    const services = this.options.services();
    const task = this.nextReady(services);
    if (!task) return link.close();
    const { url } = task.uri;
    this.rendering.set(url, Date.now());
    this.askForTabs();
    try {
      const end = await runRound(task, link, services, abandoned);
      if (abandoned.aborted) return;
      recordRound(task, end, services);
    } catch (error) {
      link.close();
      if (abandoned.aborted || isShardFault(error)) throw error;
      this.recordFault(task, error, services);
    }
    this.rendering.delete(url);
    this.taken.delete(url);
  }

  /** A fault in our own code fails one page, and never the shard. */
  private recordFault(task: RenderTask, error: unknown, { record, renders }: RenderServices): void {
    const { url } = task.uri;
    record.logs.runtimeError(url, (error instanceof Error && error.stack) || messageOf(error));
    record.alerts.raise({
      key: "render",
      message: `rendering ${url} has met a fault in Trawl. runtime-errors.log has every one`,
    });
    renders.log("fault", task.uri, []);
    record.outcomes.rendered("fault");
    renders.queue.end({ ...task, fault: "fault" });
  }
}
