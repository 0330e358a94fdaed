import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../crds/values/input-error.ts";
import { Rulebook } from "../rules/rulebook.ts";
import { runBeforeFetch } from "./before-fetch.ts";
import type { FromWorker, ToWorker, Work } from "./messages.ts";
import { processReply } from "./process-reply.ts";
import { movableBuffers } from "./record-buffers.ts";
import { renderedLinks } from "./rendered-links.ts";

const BEAT_MS = 200;

// The main thread feeds the others, and so goes first. Only Linux has a priority for each thread.
if (process.platform === "linux") setPriority(Math.min(19, getPriority() + 5));

/** The id of the task whose links are being read, or 0; and a count that shows that this thread is not stuck. */
const reading = workerData as Int32Array;
const beat = (): void => void Atomics.add(reading, 1, 1);
setInterval(beat, BEAT_MS);
/** As of the latest task. The main thread records a result in the turn in which it gets it. */
let unanswered: number[] = [];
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

async function run(id: number, work: Work): Promise<FromWorker> {
  try {
    if (!rules) throw new Error("a task came before the plan");
    const current = await rules;
    current.timeGuard.onProgress = beat;
    if (work.kind === "beforeFetch")
      return { kind: "beforeFetch", id, result: await runBeforeFetch(work.task, current) };
    if (work.kind === "rendered")
      return { kind: "rendered", id, result: watched(id, () => renderedLinks(work.task, current)) };
    const task = { ...work.task, turn: { id, unanswered: () => unanswered } };
    return { kind: "reply", id, result: await processReply(task, current, (step) => watched(id, step)) };
  } catch (error) {
    return { kind: "error", id, error: error as Error };
  }
}

function answer(message: FromWorker): void {
  const records = message.kind === "reply" ? message.result.records : undefined;
  parentPort?.postMessage(message, records && movableBuffers(records));
}

// What a plugin has started and left to itself is no task's failure.
process.on("uncaughtException", (error) => {
  const blame = ({ base, timeGuard }: Rulebook): void => {
    if (base.plugins.length === 0) process.exit(1);
    timeGuard.alert("plugins", `one has left an error unhandled: ${messageOf(error)}`);
  };
  void rules?.then(blame, () => undefined);
});

parentPort?.on("message", (message: ToWorker) => {
  switch (message.kind) {
    case "setup":
      rules = Rulebook.load(message.setup);
      break;
    case "seedMove":
      void rules?.then(({ prefixes }) => prefixes.addMove(message.seedMove));
      break;
    case "work":
      unanswered = message.unanswered;
      void run(message.id, message.work).then(answer);
  }
});
