import { expect } from "vitest";
import { trawl } from "./processes.ts";

/** Runs commands of `trawl` with the same flags. */
export function commands(flags = [], options = {}) {
  const start = (args, more = {}) => trawl([...args, ...flags], { ...options, ...more });
  const text = async (...args) => {
    const { code, stdout, stderr } = await start(args).ended;
    expect(code, `trawl ${args.join(" ")}: ${stderr}`).toBe(0);
    return stdout;
  };
  return {
    start,
    text,
    lines: async (...args) => (await text(...args)).split("\n").slice(0, -1),
    json: async (...args) => JSON.parse(await text(...args, "-o", "json")),
    /** Gives the message of a command that must fail. */
    async refusal(...args) {
      const { code, stderr } = await start(args).ended;
      expect(code, `trawl ${args.join(" ")}`).not.toBe(0);
      expect(stderr).not.toMatch(/^\s+at /m);
      return stderr;
    },
  };
}

/** Starts `trawl console`, and gives the address that it prints. */
export async function startConsole(args, options) {
  const { output } = trawl(["console", ...args], options);
  await expect.poll(() => output.stdout + output.stderr).toMatch(/http:\S+\n/);
  return /http:\S+/.exec(output.stdout)[0];
}
