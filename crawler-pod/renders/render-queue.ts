import { RestingList } from "../frontier/resting-list.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import { type HostKeys, keys, KINDS } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { urlKey } from "../storage/url-key.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** A request of a page, as a shard is asked about it. */
export interface Asked {
  /** See `requestIdOf`. */
  id: string;
  /** Its body was not at hand, and it is being fetched again. */
  again?: true;
  /** A patch that may fetch it again. How it has ended does not count until its shard has queued that. */
  patch?: string;
}

/** A request that may differ in the next round, with hashes of what stays the same. */
export interface ChangingRequest {
  id: string;
  /** Without times and random numbers. */
  shape?: string;
  /** Of a POST, without any number. */
  outline?: string;
}

/** A page that is to be rendered. It is stored with its host, and moves with it. */
export interface RenderTask {
  /** With the fragment, for a `#/` route. */
  uri: CrawlUri;
  /** For a history route that its server does not have: the page that shows it. */
  shownBy?: string;
  kind: string;
  /** Auto may still find that its kind needs no browser. */
  optional?: true;
  /** What the page's clock starts from. */
  time?: number;
  /** Those that have been put back or completed. */
  rounds: number;
  /** How often a browser has died under it. */
  losses?: number;
  /** The new requests that it has led to, over all rounds, and those of them with a body. */
  requests?: number;
  posts?: number;
  changing?: ChangingRequest[];
  waitsFor?: Asked[];
  waitedMs?: number;
  /** One of the requests that it has waited for has succeeded. */
  gained?: true;
  /** Its requests are not waited for any longer. */
  overdue?: true;
  /** A round has been completed. It waits only for requests that are in trouble. */
  completed?: true;
  /** Why it is not rendered well, and its requests that have failed. A task with either is kept for a patch. */
  fault?: string;
  lacks?: Asked[];
  /** Its key in a list. Unset once it is over. */
  listed?: string;
}

type ListName = keyof typeof keys.renderLists;

/** The renders that a shard has yet to finish. Each counts as queued, so a job with any left is not finished. */
export class RenderQueue {
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly stats: ShardStats;
  private readonly lists: Record<ListName, RestingList>;

  constructor(store: Store, hostKeys: HostKeys, stats: ShardStats) {
    const listOf = (name: ListName): RestingList => new RestingList(store, keys.renderLists[name]);
    this.store = store;
    this.keys = hostKeys;
    this.stats = stats;
    this.lists = { patch: listOf("patch"), putBack: listOf("putBack"), fresh: listOf("fresh") };
  }

  get length(): number {
    return this.lists.patch.length + this.lists.putBack.length + this.lists.fresh.length;
  }

  get unbegun(): number {
    return this.lists.fresh.length;
  }

  get(url: string): RenderTask | undefined {
    return this.store.get(this.keyOf(url));
  }

  save(task: RenderTask): void {
    this.store.put(this.keyOf(task.uri.url), task);
  }

  /** Lists a task, or moves it, for a time. */
  schedule(task: RenderTask, time = Date.now()): void {
    this.unlist(task);
    const name = task.uri.patch ? "patch" : (task.waitsFor ?? task.losses) ? "putBack" : "fresh";
    task.listed = this.lists[name].add(task.uri.url, time);
    this.count(name, 1);
    this.save(task);
  }

  end(task: RenderTask): void {
    this.unlist(task);
    if (task.fault ?? task.lacks?.length) this.save(task);
    else this.store.remove(this.keyOf(task.uri.url));
  }

  /** The URLs of the first tasks of a list whose time has come. They stay listed, and are all committed. */
  due(name: ListName, count: number): string[] {
    return this.lists[name].due(count, Date.now());
  }

  /** For a task that a resize takes away. The other shard needs to see that it was listed. */
  letGo(task: RenderTask): void {
    this.unlist({ ...task });
  }

  adopt(task: RenderTask): void {
    if (task.listed === undefined) this.save(task);
    else this.schedule({ ...task, listed: undefined });
  }

  private unlist(task: RenderTask): void {
    const { listed } = task;
    if (listed === undefined) return;
    for (const [name, list] of Object.entries(this.lists)) {
      if (!list.holds(listed)) continue;
      list.remove(listed);
      this.count(name, -1);
    }
    task.listed = undefined;
  }

  private count(list: string, change: number): void {
    this.stats.queue(change);
    if (list === "patch") this.store.put(keys.patchUris, (this.store.get<number>(keys.patchUris) ?? 0) + change);
  }

  private keyOf(url: string): string {
    return urlKey(this.keys, KINDS.render, url);
  }
}
