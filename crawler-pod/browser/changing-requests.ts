import { hash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { RenderTask } from "../renders/render-queue.ts";
import { bodyOf, type CrawlUri, requestIdOf } from "../uri/crawl-uri.ts";

const MAX_REMEMBERED = 100;
/** The page gets this long to ask for the earlier request itself, which shows that the new one is another. */
const CLAIM_MS = 1000;
const HOUR_MS = 3_600_000;

const TIME = /(?<!\d)\d{10}(?:\d{3})?(?!\d)/g;
const RANDOM = /\b0\.\d{9,}|WebKitFormBoundary\w+/g;
/** Such as a reading of performance.now() in a report. */
const MEASURE = /\d+\.\d+/g;

/**
 * A page's clock and random numbers repeat in each round, but not in its workers, nor where it races its own timers.
 * A request that differs only in those from one of an earlier round is given that one's reply, and is not sent.
 */
export class ChangingRequests {
  private readonly task: RenderTask;
  private readonly unclaimed: Map<string, string>;

  constructor(task: RenderTask) {
    this.task = task;
    this.unclaimed = new Map(task.changing?.map(({ id, shape }) => [id, shape]));
  }

  /** The id under which a request is answered. It may add to the task, which the caller saves. */
  async idFor(uri: CrawlUri, pageTime: number): Promise<string> {
    const id = requestIdOf(uri);
    if (this.unclaimed.delete(id)) return id;
    const shape = shapeOf(uri, pageTime);
    if (shape === undefined) return id;
    if (this.earlierLike(shape) !== undefined) await sleep(CLAIM_MS);
    const earlier = this.earlierLike(shape);
    if (earlier !== undefined && this.unclaimed.delete(earlier)) return earlier;
    const { changing = [] } = this.task;
    if (changing.length < MAX_REMEMBERED) this.task.changing = [...changing, { id, shape }];
    return id;
  }

  private earlierLike(shape: string): string | undefined {
    return [...this.unclaimed].find(([, other]) => other === shape)?.[0];
  }
}

/** Unset if nothing in it looks as if it would change. */
function shapeOf(uri: CrawlUri, pageTime: number): string | undefined {
  const isOfRender = (digits: string): boolean => {
    const time = Number(digits.padEnd(13, "0"));
    return time > pageTime - 1000 && time < Date.now() + HOUR_MS;
  };
  const body = bodyOf(uri)?.toString("latin1") ?? "";
  const shape = `${uri.url} ${body.replace(MEASURE, "")}`
    .replace(RANDOM, "")
    .replace(TIME, (digits) => (isOfRender(digits) ? "" : digits));
  return shape === `${uri.url} ${body}` ? undefined : hash("sha1", shape, "base64url");
}
