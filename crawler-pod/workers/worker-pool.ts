import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { CAPACITY } from "../limits/capacity.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { RulebookSetup } from "../rules/rulebook.ts";
import type { Advice, AdviceTask } from "./before-fetch.ts";
import type { ProcessedReply, ReplyTask } from "./process-reply.ts";

export type Task = ReplyTask | AdviceTask;
type Result = ProcessedReply | Advice;
export type ToWorker = RulebookSetup | { seedMove: string } | { id: number; task: Task; unanswered: number[] };
export type FromWorker = { id: number; result: Result } | { id: number; error: Error };

interface Job {
  id: number;
  task: Task;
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

function withoutPlugins({ task, alerts }: Job): void {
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
  private lastId = 0;
  private failure: Error | undefined;

  constructor(setup: RulebookSetup, patienceMs = 30_000) {
    this.setup = setup;
    this.watchdog = setInterval(() => this.endHungThreads(), patienceMs);
  }

  configure(setup: RulebookSetup): void {
    this.setup = setup;
    for (const { worker } of this.threads) worker.postMessage(setup);
  }

  addSeedMove(seedMove: string): void {
    for (const { worker } of this.threads) worker.postMessage({ seedMove });
  }

  process(task: ReplyTask): Promise<ProcessedReply>;
  process(task: AdviceTask): Promise<Advice>;
  process(task: Task): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.lastId = (this.lastId % 2 ** 30) + 1;
      this.waiting.push({ id: this.lastId, task, alerts: [], resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog);
    this.failure ??= new Error("the worker pool is closed");
    await Promise.all(Array.from(this.threads, ({ worker }) => worker.terminate()));
    this.dispatch();
  }

  private dispatch(): void {
    for (let job; (job = this.waiting[0]); this.waiting.shift()) {
      if (this.failure) {
        job.reject(this.failure);
        continue;
      }
      const thread = this.leastBusy();
      if (thread.jobs.size >= JOBS_PER_THREAD) return;
      thread.jobs.set(job.id, job);
      thread.worker.postMessage({ id: job.id, task: job.task, unanswered: [...thread.jobs.keys()] });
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
    worker.postMessage(this.setup);
    worker.on("message", (answer: FromWorker) => {
      const job = thread.jobs.get(answer.id);
      thread.jobs.delete(answer.id);
      this.dispatch();
      if ("result" in answer) job?.resolve({ ...answer.result, alerts: [...job.alerts, ...answer.result.alerts] });
      else job?.reject(answer.error);
    });
    worker.on("error", (cause: Error) => (error = cause)).on("exit", () => this.replace(thread, error));
    this.threads.add(thread);
    return thread;
  }

  private replace(thread: Thread, error: Error): void {
    this.threads.delete(thread);
    const culprit = thread.jobs.get(Atomics.load(thread.reading, 0));
    const suspects = [...thread.jobs.values()].filter(({ task }) => task.plugins.names.length > 0);
    if (culprit) {
      culprit.task = { ...culprit.task, skipLinks: true };
      culprit.alerts.push({
        key: "extract",
        message: `extract: reading ${culprit.task.uri.url} hung or crashed a thread, so its links are lost`,
      });
    } else if (suspects.length > 0) suspects.forEach(withoutPlugins);
    else if (!thread.hung) this.failure ??= error;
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
