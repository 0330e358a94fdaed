import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { CAPACITY } from "../limits/capacity.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { RulebookSetup } from "../rules/rulebook.ts";
import { ShardFault } from "../storage/shard-fault.ts";
import type { BeforeFetchResult, BeforeFetchTask } from "./before-fetch.ts";
import type { FromWorker, ToWorker, Work } from "./messages.ts";
import type { ProcessedReply, ReplyTask } from "./process-reply.ts";
import type { RenderedLinks, RenderedTask } from "./rendered-links.ts";

type Result = ProcessedReply | BeforeFetchResult | RenderedLinks;

interface Job {
  id: number;
  work: Work;
  /** What has gone wrong with it in another thread. */
  alerts: Alert[];
  resolve: (result: Result) => void;
  reject: (error: Error) => void;
}

interface Thread {
  worker: Worker;
  jobs: Map<number, Job>;
  reading: Int32Array;
  /** Its count of beats at the last look. */
  lastBeat: number;
  hung?: true;
}

const WORKER_FILE = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
/** Enough that a thread never waits for its next task, and few enough to bound what it has decoded at once. */
const JOBS_PER_THREAD = 4;
const BEHIND_BYTES = 4 << 20;
/** What a visit holds in the heap. */
const BYTES_PER_VISIT = 16 << 10;

function bytesHeldBy(work: Work): number {
  const wire = work.kind === "reply" ? work.task.reply.wire : undefined;
  return BYTES_PER_VISIT + (wire instanceof Uint8Array ? wire.length : 0);
}

function send(worker: Worker, message: ToWorker): void {
  worker.postMessage(message);
}

function withoutPlugins({ work: { task }, alerts }: Job): void {
  const key = `plugin ${task.plugins.names.join(" or ")}`;
  alerts.push({ key, message: `${key}: hung or crashed a thread, and was left out for ${task.uri.url}` });
  task.plugins.names = [];
}

/** Processes replies on every core. A reply that hangs or crashes its thread is archived without its links. */
export class WorkerPool {
  private readonly threads = new Set<Thread>();
  private readonly waiting: Job[] = [];
  private readonly watchdog: NodeJS.Timeout;
  /** Its owner adds to `seedMoves`, for the threads that start later. */
  private setup: RulebookSetup;
  private waitingBytes = 0;
  private lastId = 0;
  private failure: Error | undefined;

  constructor(setup: RulebookSetup, hungAfterMs = 30_000) {
    this.setup = setup;
    this.watchdog = setInterval(() => this.endHungThreads(), hungAfterMs);
  }

  /** Whether so much waits for a thread that none will run dry while the next replies are fetched. */
  get isBehind(): boolean {
    return this.waitingBytes >= BEHIND_BYTES;
  }

  configure(setup: RulebookSetup): void {
    this.setup = setup;
    for (const { worker } of this.threads) send(worker, { kind: "setup", setup });
  }

  addSeedMove(seedMove: string): void {
    for (const { worker } of this.threads) send(worker, { kind: "seedMove", seedMove });
  }

  /**
   * The links in the result must be recorded before the next turn of the event loop: from then on the thread takes
   * them to be known, and leaves them out of other pages' results.
   */
  process(task: ReplyTask): Promise<ProcessedReply> {
    return this.submit({ kind: "reply", task }) as Promise<ProcessedReply>;
  }

  beforeFetch(task: BeforeFetchTask): Promise<BeforeFetchResult> {
    return this.submit({ kind: "beforeFetch", task }) as Promise<BeforeFetchResult>;
  }

  readRendered(task: RenderedTask): Promise<RenderedLinks> {
    return this.submit({ kind: "rendered", task }) as Promise<RenderedLinks>;
  }

  /** Frees the memory of the threads that have nothing to do. New ones start when there is work again. */
  endIdleThreads(): void {
    for (const thread of this.threads) {
      if (thread.jobs.size > 0) continue;
      this.threads.delete(thread);
      void thread.worker.removeAllListeners("exit").terminate();
    }
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog);
    this.failure ??= new ShardFault("the worker pool is closed");
    await Promise.all(Array.from(this.threads, ({ worker }) => worker.terminate()));
    this.dispatch();
  }

  private submit(work: Work): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.lastId = (this.lastId % 2 ** 30) + 1;
      this.waitingBytes += bytesHeldBy(work);
      this.waiting.push({ id: this.lastId, work, alerts: [], resolve, reject });
      this.dispatch();
    });
  }

  private dispatch(): void {
    if (this.failure) for (const job of this.waiting.splice(0)) job.reject(this.failure);
    for (let job = this.waiting[0]; job; job = this.waiting[0]) {
      const thread = this.leastBusy();
      if (thread.jobs.size >= JOBS_PER_THREAD) return;
      this.waiting.shift();
      this.waitingBytes -= bytesHeldBy(job.work);
      thread.jobs.set(job.id, job);
      send(thread.worker, { kind: "work", id: job.id, work: job.work, unanswered: [...thread.jobs.keys()] });
    }
  }

  /** Threads start as they are needed, so a polite crawl on a large node does not pay for all its cores. */
  private leastBusy(): Thread {
    let best: Thread | undefined;
    for (const thread of this.threads) if (!best || thread.jobs.size < best.jobs.size) best = thread;
    return !best || (best.jobs.size > 0 && this.threads.size < CAPACITY.threads) ? this.startThread() : best;
  }

  private startThread(): Thread {
    const reading = new Int32Array(new SharedArrayBuffer(8));
    const resourceLimits = { maxOldGenerationSizeMb: CAPACITY.threadHeapMb, maxYoungGenerationSizeMb: 24 };
    // The installed command adds its loader to these, and the benchmark its profiler.
    const execArgv = process.execArgv.filter((flag) => /^--(import=|cpu-prof$)/.test(flag));
    const worker = new Worker(WORKER_FILE, { workerData: reading, resourceLimits, execArgv });
    const thread: Thread = { worker, jobs: new Map(), reading, lastBeat: -1 };
    let error = new Error("a worker thread ended");
    send(worker, { kind: "setup", setup: this.setup });
    worker.on("message", (answer: FromWorker) => {
      const job = thread.jobs.get(answer.id);
      thread.jobs.delete(answer.id);
      this.dispatch();
      if (answer.kind === "error") job?.reject(answer.error);
      else job?.resolve({ ...answer.result, alerts: [...job.alerts, ...answer.result.alerts] });
    });
    worker.on("error", (cause: Error) => (error = cause)).on("exit", () => this.replace(thread, error));
    this.threads.add(thread);
    return thread;
  }

  private replace(thread: Thread, error: Error): void {
    this.threads.delete(thread);
    const culprit = thread.jobs.get(Atomics.load(thread.reading, 0));
    const suspects = [...thread.jobs.values()].filter(({ work }) => work.task.plugins.names.length > 0);
    if (culprit && culprit.work.kind !== "beforeFetch") {
      culprit.work.task = { ...culprit.work.task, skipLinks: true };
      culprit.alerts.push({
        key: "extract",
        message: `extract: reading ${culprit.work.task.uri.url} hung or crashed a thread, so its links are lost`,
      });
    } else if (suspects.length > 0) suspects.forEach(withoutPlugins);
    else if (!thread.hung) this.failure ??= new ShardFault(error.message, { cause: error });
    for (const { work } of thread.jobs.values()) this.waitingBytes += bytesHeldBy(work);
    this.waiting.unshift(...thread.jobs.values());
    this.dispatch();
  }

  private endHungThreads(): void {
    for (const thread of this.threads) {
      const beat = Atomics.load(thread.reading, 1);
      if (beat === thread.lastBeat) {
        thread.hung = true;
        void thread.worker.terminate();
      }
      thread.lastBeat = beat;
    }
  }
}
