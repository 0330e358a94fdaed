#!/usr/bin/env node
// This file must load under an old Node, so the rest is imported only after the check.
import { runtimeAdvice } from "./runtime-check.ts";

const advice = runtimeAdvice(process.argv.slice(2));
if (advice) {
  console.error(advice);
  process.exitCode = 1;
} else {
  const { main } = await import("./program.ts");
  process.exitCode = await main(process.argv);
}
