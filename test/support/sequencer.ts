import { BaseSequencer } from "vitest/node";

/** Slow tests in small files. Without timings from an earlier run, Vitest goes by size and would start them last. */
const START_FIRST = [
  "test/e2e/repeat-crawls.test.ts",
  "test/e2e/stopping.test.ts",
  "test/system/install.test.ts",
  "test/integration/commands.test.ts",
];

const startsFirst = ({ moduleId }) => START_FIRST.some((path) => moduleId.endsWith(path));

export class LongFirstSequencer extends BaseSequencer {
  async sort(files) {
    const byProject = Map.groupBy(await super.sort(files), ({ project }) => project.name);
    return [...byProject.values()].flatMap((own) => own.toSorted((a, b) => startsFirst(b) - startsFirst(a)));
  }
}
