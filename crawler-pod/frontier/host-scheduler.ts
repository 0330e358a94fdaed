import type { Settings } from "../../crds/settings.ts";
import { type HostKeys, keys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { Host } from "./host/host.ts";
import { LookupTurns } from "./lookup-turns.ts";
import { RestingList } from "./resting-list.ts";
import { ServerTurns } from "./server-turns.ts";

/** A rest that is longer than the job's minDelay, within this range, is spent on disk. */
const REST_IN_MEMORY_MS = { least: 1000, most: 5000 };
/** Hosts back from a rest on disk that may wait for their visit, beyond frontier.activeHosts if need be. */
const MAX_WOKEN = 1000;
/** When this many hosts, and half of the active ones, wait for one server, further ones rest on disk for a while. */
const CROWD = { hosts: 500, restMs: 30_000 };
/** Under SiteFirst, no further host is begun while this many wait for their lookups. */
const MAX_BEGUN_AHEAD = 100;

export type SchedulerSettings = Pick<Settings, "frontier" | "politeness">;

type RestList = keyof typeof keys.restLists;

interface ActiveHost {
  host: Host;
  visits: number;
  timer?: NodeJS.Timeout;
}

/** The hosts with URIs to fetch. */
export interface HostCensus {
  active: Host[];
  /** In memory and on disk. */
  resting: number;
  ready: number;
  inLine: number;
}

/** When a host may next be visited. */
export function dueAt({ rest, queue, parking }: Host): number {
  const restEnd = queue.isNextWanted ? rest.wantedFrom : rest.notBefore;
  return Math.max(restEnd, parking.parked || parking.givenUp ? 0 : queue.readyAt);
}

function restListOf({ parking, rest }: Host): RestList {
  if (parking.parked) return "parked";
  return rest.backOff ? "stuck" : "resting";
}

/**
 * Decides which host is visited next. A bounded number are active: each is ready, resting or taken, and a taken
 * host is given to no one else, which is what keeps requests to it one at a time. The others are on disk: in line
 * for a place, or in a long rest.
 */
export class HostScheduler {
  readonly turns = new ServerTurns((host) => this.makeReady(host));
  readonly lookups = new LookupTurns((host) => this.makeReady(host));
  /** Only a patch's URIs are fetched. Hosts that have none leave the lists as their turns come. */
  patchOnly = false;
  private readonly store: Store;
  private readonly hostKeys: HostKeys;
  private settings: SchedulerSettings;
  private readonly onReady: () => void;
  private readonly active = new Map<string, ActiveHost>();
  private ready: Host[] = [];
  /** The hosts that became ready before those in `ready`, last first. */
  private readyReversed: Host[] = [];
  private owns: (host: string) => boolean = () => true;
  private readonly waitingList: { head: number; tail: number };
  private readonly onDisk: Record<RestList, RestingList>;
  private readonly woken = new Set<Host>();

  constructor(store: Store, hostKeys: HostKeys, settings: SchedulerSettings, onReady: () => void) {
    this.store = store;
    this.hostKeys = hostKeys;
    this.settings = settings;
    this.onReady = onReady;
    this.waitingList = store.get(keys.waitingList) ?? { head: 0, tail: 0 };
    this.onDisk = {
      parked: new RestingList(store, keys.restLists.parked),
      stuck: new RestingList(store, keys.restLists.stuck),
      resting: new RestingList(store, keys.restLists.resting),
    };
    for (const [name] of store.scan(keys.activeHost)) this.activate(this.hostNamed(name));
  }

  /** Of the hosts that have a URI to fetch, now or after a rest. */
  get hostCount(): number {
    return this.active.size + this.inLine + this.restingOnDisk;
  }

  configure(settings: SchedulerSettings): void {
    this.settings = settings;
    this.fill();
  }

  /** One that is not active is read anew each time, and must not be kept. */
  hostNamed(name: string): Host {
    return this.active.get(name)?.host ?? new Host(this.store, this.hostKeys, name, () => this.patchOnly);
  }

  /** Makes sure that a host will be visited. */
  schedule(host: Host): void {
    if (this.active.has(host.name) || host.waiting.isWaiting || host.waiting.restingAt) return;
    // In line, a parked host would wait long for its probe, and be in no report meanwhile.
    if (host.parking.parked || this.restsOnDisk(host)) return this.restOnDisk(host, dueAt(host));
    if (this.cycling && this.hasPlace) return this.activate(host);
    host.waiting.set(true);
    this.store.put(keys.waitingHost(this.waitingList.tail++), host.name);
    this.store.put(keys.waitingList, this.waitingList);
    this.onReady();
  }

  /** For a host whose rest has been shortened, or whose queue has changed, from outside a visit. */
  reschedule(host: Host): void {
    const active = this.active.get(host.name);
    if (active?.timer) {
      clearTimeout(active.timer);
      this.wakeWhenDue(active);
    } else if (!active && !host.waiting.isWaiting) {
      this.endRestOnDisk(host);
      if (host.queue.fetchable > 0) this.activateOrSchedule(host);
    }
  }

  /** Activates hosts whose rests on disk are over. They go ahead of those in line, which have not begun. */
  wakeRested(): void {
    for (const list of Object.values(this.onDisk)) {
      const room = Math.min(
        MAX_WOKEN - this.woken.size,
        this.settings.frontier.activeHosts + MAX_WOKEN - this.active.size,
      );
      for (const name of room > 0 ? list.due(room, Date.now()) : []) {
        const host = this.hostNamed(name);
        this.endRestOnDisk(host);
        this.activate(host);
        if (this.active.has(name)) this.woken.add(host);
      }
    }
  }

  take(): Host | undefined {
    const mayBegin = this.cycling || this.lookups.waitingCount < MAX_BEGUN_AHEAD;
    while (mayBegin && this.ready.length + this.readyReversed.length === 0 && this.activateNext());
    if (this.readyReversed.length === 0) {
      this.readyReversed = this.ready.reverse();
      this.ready = [];
    }
    const host = this.readyReversed.pop();
    if (host && this.woken.size > 0) this.woken.delete(host);
    return host;
  }

  /** Ends a visit. */
  release(host: Host): void {
    const active = this.active.get(host.name);
    if (!active || host.queue.fetchable === 0) return this.deactivate(host);
    active.visits++;
    if (active.visits < this.settings.frontier.turn || this.inLine === 0 || !this.cycling) {
      this.wakeWhenDue(active);
      return this.fill();
    }
    this.deactivate(host);
    this.schedule(host);
  }

  /** Gives back a taken host that must wait for a place at a server that it shares. */
  waitForServer(host: Host, server: string): void {
    const crowd = Math.max(CROWD.hosts, this.settings.frontier.activeHosts / 2);
    if (this.inLine === 0 || this.turns.waitingFor(server) < crowd) return this.turns.wait(host, server);
    this.restOnDisk(host, Date.now() + CROWD.restMs);
    this.fill();
  }

  /** Ends a visit to a host that has nothing to do until it is scheduled again. */
  deactivate(host: Host): void {
    this.dropFromMemory(host);
    this.fill();
  }

  /** Lets go of the active hosts that are another shard's from now on. No visit may be under way. */
  keepOnly(owns: (host: string) => boolean): void {
    this.owns = owns;
    this.turns.wakeAll();
    this.lookups.wakeAll();
    this.ready = this.ready.filter(({ name }) => owns(name));
    this.readyReversed = this.readyReversed.filter(({ name }) => owns(name));
    for (const { host, timer } of [...this.active.values()].filter((active) => !owns(active.host.name))) {
      clearTimeout(timer);
      this.deactivate(host);
    }
  }

  /** For a host that is to be visited sooner, or no longer by this shard. */
  endRestOnDisk({ waiting }: Host): void {
    const key = waiting.restingAt;
    if (key === undefined) return;
    for (const list of Object.values(this.onDisk)) if (list.holds(key)) list.remove(key);
    waiting.setRestingAt(undefined);
  }

  /** Of each of these lists, the hosts whose rests end first. */
  firstOnDisk(lists: RestList[], count: number): Host[] {
    return lists.flatMap((list) => this.onDisk[list].first(count)).map((name) => this.hostNamed(name));
  }

  /** The active hosts and the first ones on disk, if every host is resting. */
  allResting(): Host[] | undefined {
    const active = [...this.active.values()];
    if (!active.every(({ timer }) => timer)) return undefined;
    return [...active.map(({ host }) => host), ...this.firstOnDisk(["parked", "stuck", "resting"], 1)];
  }

  census(): HostCensus {
    const active = [...this.active.values()];
    return {
      active: active.map(({ host }) => host),
      resting: active.filter(({ timer }) => timer).length + this.restingOnDisk,
      ready: this.ready.length + this.readyReversed.length + this.lookups.waitingCount,
      inLine: this.inLine,
    };
  }

  close(): void {
    this.lookups.close();
    this.turns.dropDomainRests();
    for (const { timer } of this.active.values()) clearTimeout(timer);
  }

  private get cycling(): boolean {
    return this.settings.frontier.order === "Cycle";
  }

  private get hasPlace(): boolean {
    return this.active.size < this.settings.frontier.activeHosts;
  }

  private get inLine(): number {
    return this.waitingList.tail - this.waitingList.head;
  }

  private get restingOnDisk(): number {
    return this.onDisk.parked.length + this.onDisk.stuck.length + this.onDisk.resting.length;
  }

  private fill(): void {
    while (this.cycling && this.activateNext());
  }

  /** Takes the first host off the waiting list, if there is one and there is room for it. */
  private activateNext(): boolean {
    const { waitingList, store } = this;
    if (!this.hasPlace || this.inLine === 0) return false;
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

  private activateOrSchedule(host: Host): void {
    if (this.hasPlace) this.activate(host);
    else this.schedule(host);
  }

  private activate(host: Host): void {
    const active = { host, visits: 0 };
    this.active.set(host.name, active);
    this.store.put(keys.activeHost + host.name, 1);
    this.wakeWhenDue(active);
  }

  private dropFromMemory(host: Host): void {
    this.woken.delete(host);
    if (this.active.delete(host.name)) this.store.remove(keys.activeHost + host.name);
  }

  private restsOnDisk(host: Host): boolean {
    const { least, most } = REST_IN_MEMORY_MS;
    const inMemoryMs = host.parking.parked ? 0 : Math.min(Math.max(this.settings.politeness.minDelay, least), most);
    return dueAt(host) - Date.now() > inMemoryMs;
  }

  private restOnDisk(host: Host, until: number): void {
    this.dropFromMemory(host);
    host.waiting.setRestingAt(this.onDisk[restListOf(host)].add(host.name, until));
  }

  private wakeWhenDue(active: ActiveHost): void {
    const { host } = active;
    const due = dueAt(host);
    const wait = due - Date.now();
    active.timer = undefined;
    if (wait <= 0) this.makeReady(host);
    else if (this.restsOnDisk(host)) this.restOnDisk(host, due);
    // Checked again on waking, since a timer can fire a little early.
    else active.timer = setTimeout(() => this.wakeWhenDue(active), wait);
  }

  private makeReady(host: Host): void {
    this.ready.push(host);
    this.onReady();
  }
}
