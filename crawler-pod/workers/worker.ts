import { parentPort, workerData } from "node:worker_threads";
import { Scope } from "../scope/scope.ts";
import { processReply, type ReplyTask } from "./process-reply.ts";
import type { FromWorker, ToWorker } from "./worker-pool.ts";

/** The id of the task whose links are being read, or 0. It tells the pool which task hung or crashed this thread. */
const reading = workerData as Int32Array;
let scope: Scope | undefined;

/** Runs a step under the pool's watch. One that throws ends the thread, and so is handled like one that hangs. */
function watched<T>(id: number, step: () => T): T {
  Atomics.store(reading, 0, id);
  try {
    const result = step();
    Atomics.store(reading, 0, 0);
    return result;
  } catch {
    return process.exit(1);
  }
}

async function run(id: number, task: ReplyTask): Promise<FromWorker> {
  try {
    if (!scope) throw new Error("a task came before the scope");
    return { id, result: await processReply(task, scope, (step) => watched(id, step)) };
  } catch (error) {
    return { id, error: error as Error };
  }
}

parentPort?.on("message", (message: ToWorker) => {
  if ("task" in message) void run(message.id, message.task).then((answer) => parentPort?.postMessage(answer));
  else if ("prefix" in message) scope?.include(message.prefix);
  else scope = new Scope(message.settings, message.seeds, message.addedPrefixes);
});
