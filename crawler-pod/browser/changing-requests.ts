import { hash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { ChangingRequest, RenderTask } from "../renders/render-queue.ts";
import { bodyOf, type CrawlUri, isPost, requestIdOf } from "../uri/crawl-uri.ts";

const MAX_REMEMBERED = 200;
/** The page gets this long to ask for the earlier request itself, which shows that the new one is another. */
const CLAIM_MS = 1000;
const HOUR_MS = 3_600_000;

const TIME = /(?<!\d)\d{10}(?:\d{3})?(?!\d)/g;
const RANDOM = /\b0\.\d{9,}|WebKitFormBoundary\w+/g;
/** Such as a reading of performance.now() in a report. */
const MEASURE = /\d+\.\d+/g;
const WORD = /[\w.-]+/g;

/**
 * A page's clock and random numbers repeat in each round, but not in its workers, nor where it races its own timers.
 * A request that differs only in those from one of an earlier round is given that one's reply, and is not sent.
 */
export class ChangingRequests {
  private readonly task: RenderTask;
  private readonly isBeacon: (id: string) => Promise<boolean>;
  private readonly unclaimed: Map<string, ChangingRequest>;

  /** `isBeacon` tells whether a request has been answered with next to nothing. */
  constructor(task: RenderTask, isBeacon: (id: string) => Promise<boolean>) {
    this.task = task;
    this.isBeacon = isBeacon;
    this.unclaimed = new Map(task.changing?.map((earlier) => [earlier.id, earlier]));
  }

  /** The id under which a request is answered. It may add to the task, which the caller saves. */
  async idFor(uri: CrawlUri, pageTime: number): Promise<string> {
    const id = requestIdOf(uri);
    if (this.unclaimed.delete(id)) return id;
    const own = { id, shape: shapeOf(uri, pageTime), outline: isPost(uri) ? outlineOf(uri) : undefined };
    if ((own.shape ?? own.outline) === undefined) return id;
    if (await this.earlierLike(own)) {
      await sleep(CLAIM_MS);
      const earlier = await this.earlierLike(own);
      if (earlier && this.unclaimed.delete(earlier.id)) return earlier.id;
    }
    const { changing = [] } = this.task;
    if (changing.length < MAX_REMEMBERED) this.task.changing = [...changing, own];
    return id;
  }

  private async earlierLike({ shape, outline }: ChangingRequest): Promise<ChangingRequest | undefined> {
    const all = [...this.unclaimed.values()];
    const alike = all.find((earlier) => shape !== undefined && earlier.shape === shape);
    if (alike) return alike;
    // Any number may be what the page asks for, so only a report is taken for the same.
    const similar = all.find((earlier) => outline !== undefined && earlier.outline === outline);
    return similar && (await this.isBeacon(similar.id)) ? similar : undefined;
  }
}

function textOf(uri: CrawlUri): string {
  return bodyOf(uri)?.toString("latin1") ?? "";
}

/** Unset if nothing in it looks as if it would change. */
function shapeOf(uri: CrawlUri, pageTime: number): string | undefined {
  const isOfRender = (digits: string): boolean => {
    const time = Number(digits.padEnd(13, "0"));
    return time > pageTime - 1000 && time < Date.now() + HOUR_MS;
  };
  const body = textOf(uri);
  const shape = `${uri.url} ${body.replace(MEASURE, "")}`
    .replace(RANDOM, "")
    .replace(TIME, (digits) => (isOfRender(digits) ? "" : digits));
  return shape === `${uri.url} ${body}` ? undefined : hash("sha1", `${shape} ${uri.request?.variant}`, "base64url");
}

/** A POST without the words that have a digit. */
function outlineOf(uri: CrawlUri): string {
  const [path, query = ""] = uri.url.split("?", 2);
  const words = `${query} ${textOf(uri)}`.replace(WORD, (word) => (/\d/.test(word) ? "" : word));
  return hash("sha1", `${path} ${words}`, "base64url");
}
