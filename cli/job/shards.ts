import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { PageLine } from "../../crawler-pod/pod/send-pages.ts";
import type { Command, CommandResult } from "../../crawler-pod/shard/commands.ts";
import type { ShardFile } from "../../crds/control.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { ApiError, hasStatus } from "../../kube/api-client.ts";
import { seemsBlocked } from "../../kube/pod-probe.ts";

const MAX_SILENCE_MS = 60_000;
/** A shard with a million hosts or files takes long over its first line. */
const MAX_FIRST_ANSWER_MS = 300_000;
const GIVEN_UP = "GivenUp";
const MAX_LINE_LENGTH = 256 << 20;

/** The way to a job's shards. */
export interface Transport {
  /** Resolves with a successful response. With a body it is a POST. */
  request(shard: number, route: string, body?: object, signal?: AbortSignal): Promise<IncomingMessage>;
  /** A token with which the shards take commands. */
  grant(): Promise<string>;
  nameOf(shard: number): string;
}

export interface RetryOptions {
  giveUpAfterMs: number;
  /** `cause` is set if waiting will probably not help. */
  onWait?: (name: string, cause?: string) => void;
}

export type Query = Record<string, string | number | undefined>;

function routeOf(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  return `${path}?${new URLSearchParams(Object.fromEntries(given) as Record<string, string>).toString()}`;
}

/** The time limit runs only while a chunk is awaited, since the reader may be a pager that waits for a person. */
async function* chunksOf<T>(response: Readable): AsyncGenerator<T> {
  const watch = (): NodeJS.Timeout => setTimeout(() => response.destroy(new Error("it fell silent")), MAX_SILENCE_MS);
  let watchdog = watch();
  try {
    for await (const chunk of response as AsyncIterable<T>) {
      clearTimeout(watchdog);
      yield chunk;
      watchdog = watch();
    }
  } finally {
    clearTimeout(watchdog);
  }
}

async function* linesOf(response: IncomingMessage): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of chunksOf<string>(response.setEncoding("utf8"))) {
    const lines = chunk.split("\n");
    lines[0] = rest + (lines[0] ?? "");
    rest = lines.pop() ?? "";
    if (rest.length > MAX_LINE_LENGTH) throw new Error("its answer has no end");
    yield* lines;
  }
}

/** The pod is of a release that does not have the route, or has nothing to serve it with. */
export function lacksRoute(error: unknown): boolean {
  return hasStatus(error, 404) && messageOf(error).includes("no such route");
}

/** Another try would end the same way, or the waiting has been done already. */
function isFinal(error: unknown): boolean {
  const givenUp = error instanceof ApiError && error.reason === GIVEN_UP;
  return givenUp || error instanceof InputError || hasStatus(error, 401, 403, 410, 424) || lacksRoute(error);
}

/** Asks a job's shards, and waits for those that are starting. */
export class Shards {
  private readonly transport: Transport;
  private retry: RetryOptions;
  private readonly told = new Set<string>();

  constructor(transport: Transport, retry: RetryOptions) {
    this.transport = transport;
    this.retry = retry;
  }

  nameOf(shard: number): string {
    return this.transport.nameOf(shard);
  }

  /** Changes how long a shard that does not answer is waited for. */
  giveUpAfter(ms: number): void {
    this.retry = { ...this.retry, giveUpAfterMs: ms };
  }

  /** One try, for views that show a shard's trouble and do not wait for it. */
  async peek<T>(shard: number, path: string, query: Query = {}, limitMs = 5000): Promise<T> {
    const response = await this.transport.request(shard, routeOf(path, query), undefined, AbortSignal.timeout(limitMs));
    return JSON.parse(await text(response)) as T;
  }

  get<T>(shard: number, path: string, query: Query = {}): Promise<T> {
    return this.withRetries(shard, () => this.peek<T>(shard, path, query, MAX_FIRST_ANSWER_MS));
  }

  /** Returns where a later request can go on from. */
  async *pages<T>(shard: number, path: string, query: Query, signal?: AbortSignal): AsyncGenerator<T[], number> {
    const response = await this.withRetries(
      shard,
      () => this.begin(shard, routeOf(path, query), MAX_FIRST_ANSWER_MS, signal),
      signal,
    );
    try {
      for await (const text of linesOf(response)) {
        const line = JSON.parse(text) as PageLine<T>;
        if (line.end !== undefined) return line.end;
        if (line.error !== undefined)
          throw line.reason ? new InputError(line.error, line.reason) : new Error(line.error);
        if (!line.page) throw new Error("its answer has a line that is not a page, an end or an error");
        yield line.page;
      }
      throw new Error("its answer was cut off");
    } catch (error) {
      throw error instanceof InputError ? error : new Error(`${this.nameOf(shard)}: ${messageOf(error)}`);
    }
  }

  openFile(shard: number, { path, length, growing }: ShardFile): Promise<Readable> {
    return this.openBytes(shard, "file", { path, length, growing });
  }

  async openBytes(shard: number, path: string, query: Query): Promise<Readable> {
    const route = routeOf(path, query);
    const response = await this.withRetries(shard, () => this.begin(shard, route, MAX_SILENCE_MS));
    return Readable.from(chunksOf<Buffer>(response), { objectMode: false }).once("close", () => response.destroy());
  }

  /** Gives the command to each of the shards, and adds up what they did. */
  async sendCommand(shards: number[], command: Command): Promise<CommandResult> {
    const body = { grant: await this.transport.grant(), command };
    const results = await Promise.all(
      shards.map(async (shard) => {
        await this.get(shard, "summary");
        // Only once, since an addition that is repeated can be fetched twice.
        const response = await this.transport.request(shard, "steer", body).catch((error: unknown) => {
          throw hasStatus(error, 400, 409) ? new InputError(messageOf(error)) : error;
        });
        return JSON.parse(await text(response)) as CommandResult;
      }),
    );
    return results.reduce((a, b) => ({ done: a.done + b.done, left: a.left + b.left }), { done: 0, left: 0 });
  }

  async withRetries<T>(shard: number, attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    for (let deadline = Infinity; ; await sleep(500, undefined, { signal })) {
      try {
        return await attempt();
      } catch (error) {
        // The API server answers 400 too, for a pod that has no address yet, and gives no reason of ours.
        if (error instanceof ApiError && error.status === 400 && error.reason === "InvalidSpec")
          throw new InputError(error.message);
        if (isFinal(error) || signal?.aborted) throw error;
        deadline = Math.min(deadline, Date.now() + this.retry.giveUpAfterMs);
        if (Date.now() >= deadline)
          throw new ApiError(503, `${this.nameOf(shard)} does not answer: ${messageOf(error)}`, GIVEN_UP);
        const cause = seemsBlocked(error) ? messageOf(error) : undefined;
        const notice = `${shard} ${cause !== undefined}`;
        if (!this.told.has(notice)) this.retry.onWait?.(this.nameOf(shard), cause);
        this.told.add(notice);
      }
    }
  }

  /** The time limit is for the head of the answer: a connection to a node that has died is not closed by anyone. */
  private async begin(shard: number, route: string, limitMs: number, signal?: AbortSignal): Promise<IncomingMessage> {
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), limitMs);
    try {
      const either = signal ? AbortSignal.any([signal, limit.signal]) : limit.signal;
      return await this.transport.request(shard, route, undefined, either);
    } catch (error) {
      throw limit.signal.aborted ? new Error("it fell silent") : error;
    } finally {
      clearTimeout(timer);
    }
  }
}
