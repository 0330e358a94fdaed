import type { HttpFetcher } from "../fetch/http-fetcher.ts";
import type { HostScheduler } from "../frontier/host-scheduler.ts";
import { ActiveVisit } from "../visit/active-visit.ts";
import { type StageServices, visit } from "../visit/visit.ts";
import { VisitPace } from "./visit-pace.ts";

export interface VisitRunnerOptions {
  scheduler: HostScheduler;
  fetcher: Pick<HttpFetcher, "cutOff">;
  /** Those for a visit that begins now. It keeps them to its end. */
  stages: () => StageServices;
  hasRoom: () => boolean;
  workersAreBehind: () => boolean;
  onFailure: (error: unknown) => void;
}

/** Takes hosts from the scheduler, and keeps as many visits going as there is room for. */
export class VisitRunner {
  private readonly options: VisitRunnerOptions;
  private readonly visits = new Map<ActiveVisit, Promise<void>>();
  /** Numbers for crawl.log's thread field. */
  private readonly freeSlots: number[] = [];
  private readonly pace: VisitPace;
  private startScheduled = false;

  constructor(options: VisitRunnerOptions) {
    this.options = options;
    this.pace = new VisitPace(options.workersAreBehind);
  }

  get count(): number {
    return this.visits.size;
  }

  get isSaturated(): boolean {
    return this.pace.isSaturated;
  }

  /** Oldest first. */
  get active(): ActiveVisit[] {
    return [...this.visits.keys()];
  }

  /** In a later turn, so that a long run of steps that need no network still lets everything else through. */
  startSoon(): void {
    if (this.startScheduled) return;
    this.startScheduled = true;
    setImmediate(() => {
      this.startScheduled = false;
      try {
        while (this.options.hasRoom() && this.pace.allowsAnother && this.startNext());
      } catch (error) {
        this.options.onFailure(error);
      }
    });
  }

  /** Resolves when the visits that are under way now have ended. */
  async ended(): Promise<void> {
    await Promise.all(this.visits.values());
  }

  /** Says whether a host was ready. */
  private startNext(): boolean {
    const { scheduler, fetcher, stages, onFailure } = this.options;
    const host = scheduler.take();
    if (!host) return false;
    const head = host.queue.head();
    if (!head) {
      scheduler.deactivate(host);
      scheduler.turns.passOn(host);
      return true;
    }
    const slot = this.freeSlots.pop() ?? this.visits.size + 1;
    const active = new ActiveVisit(host, head, slot, (signal) => fetcher.cutOff(signal));
    const ended = visit(active, stages())
      .catch(onFailure)
      .finally(() => {
        this.visits.delete(active);
        this.freeSlots.push(slot);
        this.pace.noteEnd();
        this.startSoon();
      });
    this.pace.noteStart();
    this.visits.set(active, ended);
    scheduler.turns.passOn(host);
    return true;
  }
}
