import { defineConfig } from "vitest/config";

const minutes = 60_000;

// Time limits only end a test that hangs. They are generous so that a busy machine fails nothing.
const project = (name, include, limit, more = {}) => ({
  test: {
    name,
    include,
    testTimeout: limit,
    hookTimeout: limit,
    expect: { poll: { timeout: limit / 2, interval: 50 } },
    ...more,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("unit", ["{crds,kube,crawler-pod,operator,cli}/**/*.test.ts"], minutes),
      project("integration", ["test/integration/**/*.test.ts"], 4 * minutes),
      project("e2e", ["test/e2e/**/*.test.ts"], 8 * minutes, {
        fileParallelism: false,
        expect: { poll: { timeout: 2 * minutes, interval: 500 } },
      }),
      project("install", ["test/install/**/*.test.ts"], 8 * minutes, { fileParallelism: false }),
    ],
  },
});
