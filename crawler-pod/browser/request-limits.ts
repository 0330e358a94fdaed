import type { RenderTask } from "../renders/render-queue.ts";
import { type CrawlUri, isPost } from "../uri/crawl-uri.ts";

/** Of the requests that a page adds to the crawl, over all its rounds. */
const MAX_NEW = 2000;
const MAX_POSTS = 100;
/** In one round: of all that it asks for, and of the queries to one path that is no picture's, as in a poll. */
const MAX_ASKED = 10_000;
const MAX_QUERIES = 200;
const MAX_BYTES = 1 << 30;

/** Bounds what one page can have the crawl fetch, and the shard read. */
export class RequestLimits {
  /** A request has been refused. */
  reached = false;
  private readonly task: RenderTask;
  private readonly queries = new Map<string, number>();
  private asked = 0;
  private bytes = 0;

  constructor(task: RenderTask) {
    this.task = task;
  }

  mayAsk(): boolean {
    return this.check(++this.asked <= MAX_ASKED);
  }

  /** For each request of a round that is not a repeat. */
  mayQuery({ url, expects }: CrawlUri): boolean {
    if (expects === "file") return true;
    const [path = ""] = url.split("?", 1);
    const count = (this.queries.get(path) ?? 0) + 1;
    this.queries.set(path, count);
    return this.check(count <= MAX_QUERIES);
  }

  /** Counts it in the task, which the caller saves. */
  mayAdd(uri: CrawlUri): boolean {
    const { task } = this;
    task.requests = (task.requests ?? 0) + 1;
    if (isPost(uri)) task.posts = (task.posts ?? 0) + 1;
    return this.check(task.requests <= MAX_NEW && (!isPost(uri) || (task.posts ?? 0) <= MAX_POSTS));
  }

  mayRead(length: number): boolean {
    this.bytes += length;
    return this.check(this.bytes <= MAX_BYTES);
  }

  private check(isWithin: boolean): boolean {
    this.reached ||= !isWithin;
    return isWithin;
  }
}
