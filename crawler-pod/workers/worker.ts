import { parentPort, workerData } from "node:worker_threads";
import { Rulebook } from "../rules/rulebook.ts";
import { processReply, type ReplyTask } from "./process-reply.ts";
import type { FromWorker, ToWorker } from "./worker-pool.ts";

/** The id of the task whose links are being read, or 0. It tells the pool which task hung or crashed this thread. */
const reading = workerData as Int32Array;
let rules: Promise<Rulebook> | undefined;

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
    if (!rules) throw new Error("a task came before the plan");
    return { id, result: await processReply(task, await rules, (step) => watched(id, step)) };
  } catch (error) {
    return { id, error: error as Error };
  }
}

parentPort?.on("message", (message: ToWorker) => {
  if ("task" in message) void run(message.id, message.task).then((answer) => parentPort?.postMessage(answer));
  else if ("seedMove" in message) void rules?.then(({ areas }) => areas.addMove(message.seedMove));
  else rules = Rulebook.load(message);
});
