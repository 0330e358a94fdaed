import type { Settings } from "../../crds/settings.ts";
import { type HostKeys, keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { HostQueue } from "./host-queue.ts";

interface ActiveHost {
  queue: HostQueue;
  visits: number;
  timer?: NodeJS.Timeout;
}

/**
 * Decides which host is visited next. A bounded number are active: each is ready, resting or taken, and a taken
 * host is given to no one else, which is what keeps requests to it one at a time. The others wait in a line on disk.
 */
export class HostScheduler {
  private readonly store: Store;
  private readonly hostKeys: HostKeys;
  private settings: Settings["frontier"];
  private readonly onReady: () => void;
  private readonly active = new Map<string, ActiveHost>();
  private ready: HostQueue[] = [];
  /** The hosts that became ready before those in `ready`, last first. */
  private readyFirst: HostQueue[] = [];
  private owns: (host: string) => boolean = () => true;
  private readonly line: { head: number; tail: number };

  constructor(store: Store, hostKeys: HostKeys, settings: Settings["frontier"], onReady: () => void) {
    this.store = store;
    this.hostKeys = hostKeys;
    this.settings = settings;
    this.onReady = onReady;
    this.line = store.get(keys.line) ?? { head: 0, tail: 0 };
    for (const [name] of store.scan(keys.activeHost)) this.activate(this.queueOf(name));
  }

  configure(settings: Settings["frontier"]): void {
    this.settings = settings;
    this.fill();
  }

  queueOf(name: string): HostQueue {
    return this.active.get(name)?.queue ?? new HostQueue(this.store, this.hostKeys, name);
  }

  /** Makes sure that a host will be visited. */
  schedule(queue: HostQueue): void {
    if (this.active.has(queue.name) || queue.record.inLine) return;
    if (this.cycling && this.active.size < this.settings.activeHosts) return this.activate(queue);
    queue.record.inLine = true;
    queue.save();
    this.store.put(keys.inLine(this.line.tail++), queue.name);
    this.store.put(keys.line, this.line);
    this.onReady();
  }

  take(): HostQueue | undefined {
    while (this.ready.length + this.readyFirst.length === 0 && this.activateNext());
    if (this.readyFirst.length === 0) {
      this.readyFirst = this.ready.reverse();
      this.ready = [];
    }
    return this.readyFirst.pop();
  }

  /** Ends a visit. */
  release(queue: HostQueue): void {
    const host = this.active.get(queue.name);
    if (!host || queue.length === 0) return this.deactivate(queue);
    const othersWait = this.line.head < this.line.tail;
    if (++host.visits < this.settings.turn || !othersWait || !this.cycling) return this.wakeWhenDue(host);
    this.deactivate(queue);
    this.schedule(queue);
  }

  /** Ends a visit to a host that has nothing to do until it is enlisted again. */
  deactivate(queue: HostQueue): void {
    this.active.delete(queue.name);
    this.store.remove(keys.activeHost + queue.name);
    this.fill();
  }

  /** Lets go of the hosts that are another shard's from now on. No visit may be under way. */
  keepOnly(owns: (host: string) => boolean): void {
    this.owns = owns;
    this.ready = this.ready.filter(({ name }) => owns(name));
    this.readyFirst = this.readyFirst.filter(({ name }) => owns(name));
    for (const { queue, timer } of [...this.active.values()].filter((host) => !owns(host.queue.name))) {
      clearTimeout(timer);
      this.deactivate(queue);
    }
  }

  /** The active hosts, if every one of them is resting. */
  allResting(): HostQueue[] | undefined {
    const hosts = [...this.active.values()];
    return hosts.every((host) => host.timer) ? hosts.map((host) => host.queue) : undefined;
  }

  /** The active hosts, how many of them rest and are ready, and how many others wait to become active. */
  snapshot(): { queues: HostQueue[]; resting: number; ready: number; inLine: number } {
    const hosts = [...this.active.values()];
    return {
      queues: hosts.map(({ queue }) => queue),
      resting: hosts.filter(({ timer }) => timer).length,
      ready: this.ready.length + this.readyFirst.length,
      inLine: this.line.tail - this.line.head,
    };
  }

  close(): void {
    for (const host of this.active.values()) clearTimeout(host.timer);
  }

  private get cycling(): boolean {
    return this.settings.order === "Cycle";
  }

  private fill(): void {
    while (this.cycling && this.activateNext());
  }

  /** Takes the first host out of the line, if there is one and there is room for it. */
  private activateNext(): boolean {
    if (this.active.size >= this.settings.activeHosts || this.line.head === this.line.tail) return false;
    const key = keys.inLine(this.line.head++);
    const next = this.queueOf(this.store.get<string>(key) ?? "");
    this.store.remove(key);
    this.store.put(keys.line, this.line);
    // A resize leaves the names of hosts that have moved away in the line.
    if (!next.record.inLine || !this.owns(next.name)) return true;
    delete next.record.inLine;
    next.save();
    this.activate(next);
    return true;
  }

  private activate(queue: HostQueue): void {
    const host = { queue, visits: 0 };
    this.active.set(queue.name, host);
    this.store.put(keys.activeHost + queue.name, 1);
    this.wakeWhenDue(host);
  }

  private wakeWhenDue(host: ActiveHost): void {
    const wait = host.queue.record.notBefore - Date.now();
    // Checked again on waking, since a timer can fire a little early.
    host.timer = wait > 0 ? setTimeout(() => this.wakeWhenDue(host), Math.min(wait, 3_600_000)) : undefined;
    if (host.timer) return;
    this.ready.push(host.queue);
    this.onReady();
  }
}
