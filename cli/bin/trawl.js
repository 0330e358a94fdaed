#!/usr/bin/env node
// The installed command. This folder is JavaScript because it must load under any Node, before types can be stripped.
import { runtimeAdvice } from "./runtime-check.js";

const advice = runtimeAdvice(process.argv.slice(2));
if (advice) {
  console.error(advice);
  process.exitCode = 1;
} else {
  await import("./strip-types.js");
  // For the shards' processes and threads.
  process.execArgv.push(`--import=${import.meta.resolve("./strip-types.js")}`);
  await import("../trawl.ts");
}
