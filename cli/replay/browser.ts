import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, printable } from "../../crds/values/input-error.ts";

const QUIT_MS = 5000;
const KEPT_OUTPUT = 4096;

export interface BrowserProcess {
  /** Rejects if it fails. */
  ended: Promise<void>;
  stop(): Promise<void>;
}

function failure(program: string, how: string, output: string): Error {
  if (/Missing X server|cannot open display|platform failed to initialize/i.test(output))
    return new InputError(`${program} has no display to open a window on. Try --no-browser`, "NoDisplay");
  const last = output.trim().split("\n").slice(-3);
  return new Error([`${program} ${how}`, ...last.filter(Boolean).map((line) => printable(line))].join("\n"));
}

/** In a process group of its own, so that all its processes can be ended before their profile is removed. */
export function startBrowser(program: string, args: string[]): BrowserProcess {
  const child = spawn(program, args, { detached: true, stdio: ["ignore", "ignore", "pipe"] });
  let output = "";
  let stopping = false;
  child.stderr.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
  const killGroup = (): void => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // None of it is left.
    }
  };
  process.prependOnceListener("exit", killGroup);
  const ended = new Promise<void>((resolve, reject) => {
    child.once("error", (error) => reject(failure(program, "cannot be started", error.message)));
    child.once("exit", () => {
      process.off("exit", killGroup);
      killGroup();
      // Its crash handler is in another group, and can hold the pipe open.
      setTimeout(() => child.stderr.destroy(), 200).unref();
    });
    child.once("close", (code, signal) => {
      if (code === 0 || stopping) resolve();
      else reject(failure(program, signal ? `was ended by ${signal}` : `ended with code ${code}`, output));
    });
  });
  return {
    ended,
    async stop() {
      stopping = true;
      child.kill("SIGTERM");
      const over = ended.catch(() => undefined);
      if (await Promise.race([over, sleep(QUIT_MS, "late", { ref: false })])) killGroup();
      await over;
    },
  };
}
