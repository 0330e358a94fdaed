import type { Settings } from "../../crds/settings.ts";
import { type HostKeys, keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { Host, type HostRecord } from "./host/host.ts";

interface ActiveHost {
  host: Host;
  visits: number;
  timer?: NodeJS.Timeout;
}

/**
 * Decides which host is visited next. A bounded number are active: each is ready, resting or taken, and a taken
 * host is given to no one else, which is what keeps requests to it one at a time. The others wait in a list on disk.
 */
export class HostScheduler {
  private readonly store: Store;
  private readonly hostKeys: HostKeys;
  private settings: Settings["frontier"];
  private readonly onReady: () => void;
  private readonly active = new Map<string, ActiveHost>();
  private ready: Host[] = [];
  /** The hosts that became ready before those in `ready`, last first. */
  private readyReversed: Host[] = [];
  private owns: (host: string) => boolean = () => true;
  private readonly waitingList: { head: number; tail: number };

  constructor(store: Store, hostKeys: HostKeys, settings: Settings["frontier"], onReady: () => void) {
    this.store = store;
    this.hostKeys = hostKeys;
    this.settings = settings;
    this.onReady = onReady;
    this.waitingList = store.get(keys.waitingList) ?? { head: 0, tail: 0 };
    for (const [name] of store.scan(keys.activeHost)) this.activate(this.hostNamed(name));
  }

  configure(settings: Settings["frontier"]): void {
    this.settings = settings;
    this.fill();
  }

  /** One that is not active is read anew each time, and must not be kept. */
  hostNamed(name: string): Host {
    return this.active.get(name)?.host ?? new Host(this.store, this.hostKeys, name);
  }

  /** Makes sure that a host will be visited. */
  schedule(host: Host): void {
    if (this.active.has(host.name) || host.waiting.isWaiting) return;
    if (this.cycling && this.active.size < this.settings.activeHosts) return this.activate(host);
    host.waiting.set(true);
    this.store.put(keys.waitingHost(this.waitingList.tail++), host.name);
    this.store.put(keys.waitingList, this.waitingList);
    this.onReady();
  }

  /** Takes on a host that a resize brings. It was in the other shard's waiting list, if in any. */
  adopt(name: string, record: HostRecord): void {
    this.store.put(this.hostKeys.host(name), record);
    const host = this.hostNamed(name);
    host.waiting.set(false);
    if (host.queue.length > 0) this.schedule(host);
  }

  take(): Host | undefined {
    while (this.ready.length + this.readyReversed.length === 0 && this.activateNext());
    if (this.readyReversed.length === 0) {
      this.readyReversed = this.ready.reverse();
      this.ready = [];
    }
    return this.readyReversed.pop();
  }

  /** Ends a visit. */
  release(host: Host): void {
    const active = this.active.get(host.name);
    if (!active || host.queue.length === 0) return this.deactivate(host);
    const othersWait = this.waitingList.head < this.waitingList.tail;
    active.visits++;
    if (active.visits < this.settings.turn || !othersWait || !this.cycling) return this.wakeWhenDue(active);
    this.deactivate(host);
    this.schedule(host);
  }

  /** Ends a visit to a host that has nothing to do until it is scheduled again. */
  deactivate(host: Host): void {
    this.active.delete(host.name);
    this.store.remove(keys.activeHost + host.name);
    this.fill();
  }

  /** Lets go of the hosts that are another shard's from now on. No visit may be under way. */
  keepOnly(owns: (host: string) => boolean): void {
    this.owns = owns;
    this.ready = this.ready.filter(({ name }) => owns(name));
    this.readyReversed = this.readyReversed.filter(({ name }) => owns(name));
    for (const { host, timer } of [...this.active.values()].filter((active) => !owns(active.host.name))) {
      clearTimeout(timer);
      this.deactivate(host);
    }
  }

  /** The active hosts, if every one of them is resting. */
  allResting(): Host[] | undefined {
    const active = [...this.active.values()];
    return active.every(({ timer }) => timer) ? active.map(({ host }) => host) : undefined;
  }

  /** The active hosts, how many of them rest and are ready, and how many others wait to become active. */
  snapshot(): { hosts: Host[]; resting: number; ready: number; inLine: number } {
    const active = [...this.active.values()];
    return {
      hosts: active.map(({ host }) => host),
      resting: active.filter(({ timer }) => timer).length,
      ready: this.ready.length + this.readyReversed.length,
      inLine: this.waitingList.tail - this.waitingList.head,
    };
  }

  close(): void {
    for (const { timer } of this.active.values()) clearTimeout(timer);
  }

  private get cycling(): boolean {
    return this.settings.order === "Cycle";
  }

  private fill(): void {
    while (this.cycling && this.activateNext());
  }

  /** Takes the first host off the waiting list, if there is one and there is room for it. */
  private activateNext(): boolean {
    const { waitingList, store } = this;
    if (this.active.size >= this.settings.activeHosts || waitingList.head === waitingList.tail) return false;
    const key = keys.waitingHost(waitingList.head++);
    const next = this.hostNamed(store.get<string>(key) ?? "");
    store.remove(key);
    store.put(keys.waitingList, waitingList);
    // A resize leaves the names of hosts that have moved away in the list.
    if (!next.waiting.isWaiting || !this.owns(next.name)) return true;
    next.waiting.set(false);
    this.activate(next);
    return true;
  }

  private activate(host: Host): void {
    const active = { host, visits: 0 };
    this.active.set(host.name, active);
    this.store.put(keys.activeHost + host.name, 1);
    this.wakeWhenDue(active);
  }

  private wakeWhenDue(active: ActiveHost): void {
    const wait = active.host.rest.notBefore - Date.now();
    // Checked again on waking, since a timer can fire a little early.
    active.timer = wait > 0 ? setTimeout(() => this.wakeWhenDue(active), Math.min(wait, 3_600_000)) : undefined;
    if (active.timer) return;
    this.ready.push(active.host);
    this.onReady();
  }
}
