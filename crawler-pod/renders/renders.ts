import { hash } from "node:crypto";
import { NO_SCRIPTS, type PageKind } from "../extract/page-kind.ts";
import type { Logs } from "../logs/logs.ts";
import { renderLine } from "../logs/render-log.ts";
import type { ShardStats } from "../stats/shard-stats.ts";
import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import { urlKey } from "../storage/url-key.ts";
import { type CrawlUri, type PatchMark, untried } from "../uri/crawl-uri.ts";
import { originOf } from "../uri/url-parts.ts";
import { needsBrowser, PageKinds, ROUTES } from "./page-kinds.ts";
import { RenderQueue, type RenderTask } from "./render-queue.ts";

/** The letters of keys: that a route has been queued, how many a page has, and a site's page that has a router. */
const ROUTE = "T";
const ROUTE_COUNT = "U";
const ROUTER = "V";

/** No trap check sees routes, and a script can make them up without end. */
const MAX_ROUTES = 2000;

/** Decides which pages and routes are rendered, and keeps account of that. */
export class Renders {
  readonly queue: RenderQueue;
  private readonly kinds: PageKinds;
  private readonly store: Store;
  private readonly keys: HostKeys;
  private readonly logs: Logs;

  constructor(store: Store, keys: HostKeys, stats: ShardStats, logs: Logs) {
    this.queue = new RenderQueue(store, keys, stats);
    this.kinds = new PageKinds(store, keys);
    this.store = store;
    this.keys = keys;
    this.logs = logs;
  }

  /** For a page that has just been archived. */
  addPage(page: CrawlUri, { id: kind, scripts }: PageKind, render: "Auto" | "Always"): void {
    const uri = {
      ...untried(page),
      request: undefined,
      page: undefined,
      lineage: page.lineage,
      refetches: page.refetches,
    };
    const why = this.kinds.meet(uri.url, kind, scripts, render === "Always");
    if (render === "Always") this.add({ uri, kind }, "always");
    else if (uri.patch && kind !== NO_SCRIPTS) this.add({ uri, kind }, "patch");
    else if (why) this.add({ uri, kind, optional: why === "needed" || undefined }, why);
    else this.kinds.skip(uri, kind);
  }

  hasRoute(url: string): boolean {
    return this.store.get(urlKey(this.keys, ROUTE, url)) !== undefined;
  }

  /** One with a query is often only a place in the same view, so those are sampled as Auto samples pages. */
  addRoute(uri: CrawlUri): void {
    if (!this.takeRoute(uri, uri.url.split("#", 1)[0] ?? "")) return;
    const view = /^[^#]*#[^?]*(?=\?)/.exec(uri.url)?.[0];
    const kind = view === undefined ? ROUTES : `${ROUTES}-${hash("sha1", view).slice(0, 8)}`;
    const why = this.kinds.meet(uri.url, kind, 0, false);
    if (view === undefined) this.add({ uri, kind }, "route");
    else if (why) this.add({ uri, kind, optional: why === "needed" || undefined }, why);
    else this.kinds.skip({ ...uri, patch: undefined }, kind);
  }

  /** From now on, a link that its site answers with 404 may be a route of this page. */
  noteRouter(url: string): void {
    const key = urlKey(this.keys, ROUTER, `${originOf(url)}/`);
    if (this.store.get(key) === undefined) this.store.put(key, url);
  }

  addHistoryRoute(link: CrawlUri): void {
    const shownBy = this.store.get<string>(urlKey(this.keys, ROUTER, `${originOf(link.url)}/`));
    if (shownBy === undefined || !link.via?.startsWith(`${originOf(link.url)}/`) || !this.takeRoute(link, shownBy))
      return;
    this.kinds.meet(link.url, ROUTES, 0, false);
    this.add({ uri: untried(link), shownBy, kind: ROUTES }, "route");
  }

  /** Ends a task that has not begun, if Auto has stopped rendering its kind meanwhile. Says whether it has. */
  skipIfNeedless(task: RenderTask): boolean {
    const record = task.optional && task.rounds === 0 ? this.kinds.get(task.uri.url, task.kind) : undefined;
    if (!record || needsBrowser(record)) return false;
    this.kinds.skip(task.uri, task.kind);
    this.skip(task);
    return true;
  }

  skip(task: RenderTask): void {
    this.log("skipped", task.uri, []);
    this.queue.end({ ...task, lacks: undefined, fault: undefined });
  }

  /** For a page's first completed round, and for a later one that has found something. */
  noteFinding({ uri, kind }: RenderTask, found: string | undefined): void {
    for (const page of this.kinds.noteRender(uri.url, kind, found))
      this.add({ uri: page, kind, optional: true }, "needed");
  }

  /** Renders again what has failed or was left. One that only lacked something waits to see whether that comes. */
  addToPatch(url: string, patch: PatchMark): void {
    const task = this.queue.get(url);
    if (!task || task.uri.patch?.id === patch.id || (task.listed !== undefined && !patch.alone)) return;
    const { uri, shownBy, kind, time, listed, changing, completed, fault, waitsFor = [], lacks = [] } = task;
    const waits = completed && fault === undefined ? { completed, waitsFor: [...waitsFor, ...lacks] } : {};
    if (!waits.completed) this.log("queued", uri, ["patch"]);
    this.queue.schedule({ uri: { ...uri, patch }, shownBy, kind, time, listed, changing, rounds: 0, ...waits });
  }

  log(event: string, { url, hops, via }: CrawlUri, notes: string[]): void {
    this.logs.note("render", renderLine({ event, url, hops, via, notes }));
  }

  private takeRoute(uri: CrawlUri, page: string): boolean {
    if (this.hasRoute(uri.url)) return false;
    const key = urlKey(this.keys, ROUTE_COUNT, page);
    const count = this.store.get<number>(key) ?? 0;
    if (count > MAX_ROUTES) return false;
    this.store.put(key, count + 1);
    if (count === MAX_ROUTES) this.log("tooManyRoutes", uri, []);
    else this.store.put(urlKey(this.keys, ROUTE, uri.url), 1);
    return count < MAX_ROUTES;
  }

  private add(task: Pick<RenderTask, "uri" | "kind" | "optional" | "shownBy">, why: string): void {
    if (this.queue.get(task.uri.url)?.listed !== undefined) return;
    this.log("queued", task.uri, [why, `kind:${task.kind}`]);
    this.queue.schedule({ ...task, rounds: 0 });
  }
}
