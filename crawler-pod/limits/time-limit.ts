import { createContext, Script } from "node:vm";

export const TIMED_OUT = Symbol("timed out");

/** About as long as a thread waits for its turn on a busy machine. */
const TURN_MS = 20;

const context = createContext() as { step?: () => unknown };
const call = new Script("step()");

/** The processor time that this thread has used. */
export function cpuMs(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

/** Runs a step that may never end by itself. One that only lacked a processor is tried again. */
export function within<T>(limitMs: number, step: () => T): T | typeof TIMED_OUT {
  for (let tries = 0; tries < 5; tries++) {
    const before = cpuMs();
    try {
      context.step = step;
      return call.runInContext(context, { timeout: limitMs + tries * TURN_MS }) as T;
    } catch (error) {
      if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      if (cpuMs() - before >= limitMs / 2) break;
    }
  }
  return TIMED_OUT;
}
