// Runs the cases that the arguments name, or else the workloads. See docs/performance.md.
import { GROWTH } from "./growth.ts";
import { compareCrawlers } from "./throughput.ts";

const words = process.argv.slice(2);
const cases = Object.entries(GROWTH).filter(([name]) => words.includes(name) || words.includes("growth"));
const named = Object.entries({ tenth: 0.1, whole: 1, fivefold: 5 }).filter(([name]) => words.includes(name));
const sizes = named.length > 0 ? named.map(([, size]) => size) : [0.1, 1];

if (cases.length === 0) await compareCrawlers(words);
for (const [name, run] of cases) for (const size of sizes) console.log(`${name}: ${await run(size)}`);
