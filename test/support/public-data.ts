import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { ROOT } from "./processes.ts";

/** Other projects' test files. docs/development.md says where each is from. */
export const DATA = process.env.TRAWL_TEST_DATA ?? join(ROOT, "../shared/data");

if (!existsSync(DATA)) console.warn(`Skipping the public test data: there is no ${DATA}`);

export const testWithData = test.skipIf(!existsSync(DATA));
