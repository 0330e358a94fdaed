#!/usr/bin/env node
import { CRAWLER_ENV, CRAWLER_NODE_FLAGS } from "../crds/node-flags.ts";

// V8 takes these only as it starts. Windows has no execve, and does without them.
if (
  process.argv[2] === "run" &&
  process.platform !== "win32" &&
  !CRAWLER_NODE_FLAGS.every((flag) => process.execArgv.includes(flag))
) {
  process.execve?.(
    process.execPath,
    [process.execPath, ...CRAWLER_NODE_FLAGS, ...process.execArgv, ...process.argv.slice(1)],
    { ...CRAWLER_ENV, ...process.env },
  );
}

process.exitCode = await (await import("./program.ts")).main(process.argv);
