import { execFileSync, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { BUNDLED_TRAWL } from "./bundle.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Starts a program in a process group of its own, which is killed when the test ends. */
export function start(command, args, { input, ...options } = {}) {
  const child = spawn(command, args, { detached: true, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  child.stdin.on("error", () => undefined).end(input);
  let over = false;
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  }).finally(() => (over = true));
  const signalGroup = (signal) => {
    try {
      if (!over) process.kill(-child.pid, signal);
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
    return ended;
  };
  onTestFinished(() => signalGroup("SIGKILL").catch(() => undefined));
  /** The process ids of its children that have some text in their command lines. */
  const children = (text) =>
    execFileSync("pgrep", ["-P", String(child.pid), "-f", text], { encoding: "utf8" })
      .trim()
      .split("\n")
      .map(Number);
  return { child, children, output, ended, signalGroup, over: () => over };
}

/** Runs a program that must succeed, and gives what it printed. */
export async function succeed(command, args, options) {
  const { code, stdout, stderr } = await start(command, args, options).ended;
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${code}:\n${stderr}${stdout}`);
  return stdout;
}

/** `through` is a command that runs it, such as nsenter. `fromSource` is for a test that the bundle would make easier. */
export function trawl(args, { through = [], fromSource = !BUNDLED_TRAWL, ...options } = {}) {
  const entry = fromSource ? `${ROOT}cli/trawl.ts` : BUNDLED_TRAWL;
  const [command, ...rest] = [...through, process.execPath, entry, ...args];
  return start(command, rest, options);
}
