import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import type { RulebookSetup } from "../rules/rulebook.ts";
import type { ProcessedReply, ReplyTask } from "./process-reply.ts";

export type ToWorker = RulebookSetup | { seedMove: string } | { id: number; task: ReplyTask };
export type FromWorker = { id: number; result: ProcessedReply } | { id: number; error: Error };

interface Job {
  id: number;
  task: ReplyTask;
  resolve: (result: ProcessedReply) => void;
  reject: (error: Error) => void;
}

interface Thread {
  worker: Worker;
  jobs: Map<number, Job>;
  reading: Int32Array;
  /** What `reading` held at the last look. */
  lastRead: number;
}

const WORKER_FILE = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
/** Enough that a thread never waits for its next task, and few enough to bound what it has decoded at once. */
const JOBS_PER_THREAD = 4;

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

  process(task: ReplyTask): Promise<ProcessedReply> {
    return new Promise((resolve, reject) => {
      this.lastId = (this.lastId % 2 ** 30) + 1;
      this.waiting.push({ id: this.lastId, task, resolve, reject });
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
      // Copied and not moved, so that the reply outlives a thread that has to be ended.
      thread.worker.postMessage({ id: job.id, task: job.task });
    }
  }

  /** Threads start as they are needed, so a polite crawl on a large node does not pay for all its cores. */
  private leastBusy(): Thread {
    let best: Thread | undefined;
    for (const thread of this.threads) if (!best || thread.jobs.size < best.jobs.size) best = thread;
    return !best || (best.jobs.size > 0 && this.threads.size < availableParallelism()) ? this.startThread() : best;
  }

  private startThread(): Thread {
    const reading = new Int32Array(new SharedArrayBuffer(4));
    const resourceLimits = { maxOldGenerationSizeMb: 768 };
    // The installed command adds its loader to these.
    const execArgv = process.execArgv.filter((flag) => flag.startsWith("--import="));
    const worker = new Worker(WORKER_FILE, { workerData: reading, resourceLimits, execArgv });
    const thread: Thread = { worker, jobs: new Map(), reading, lastRead: 0 };
    let error = new Error("a worker thread ended");
    worker.postMessage(this.setup);
    worker.on("message", (answer: FromWorker) => {
      const job = thread.jobs.get(answer.id);
      thread.jobs.delete(answer.id);
      this.dispatch();
      if ("result" in answer) job?.resolve(answer.result);
      else job?.reject(answer.error);
    });
    worker.on("error", (cause: Error) => (error = cause)).on("exit", () => this.replace(thread, error));
    this.threads.add(thread);
    return thread;
  }

  private replace(thread: Thread, error: Error): void {
    this.threads.delete(thread);
    const culprit = thread.jobs.get(Atomics.load(thread.reading, 0));
    if (culprit) culprit.task = { ...culprit.task, skipLinks: true };
    else if (thread.lastRead === 0) this.failure ??= error;
    this.waiting.unshift(...thread.jobs.values());
    this.dispatch();
  }

  private endHungThreads(): void {
    for (const thread of this.threads) {
      const id = Atomics.load(thread.reading, 0);
      if (id !== 0 && id === thread.lastRead) void thread.worker.terminate();
      thread.lastRead = id;
    }
  }
}
