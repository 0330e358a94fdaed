import { homedir } from "node:os";
import { defineConfig } from "vitest/config";
import { LongFirstSequencer } from "./test/support/sequencer.ts";

const minutes = 60_000;

// Time limits only end a test that hangs. They are generous so that a busy machine fails nothing.
const project = (name, include, limit, more = {}) => ({
  test: {
    name,
    include,
    env: {
      // Where hack/install-nats puts the server.
      PATH: `${process.env.PATH}:${process.env.CLUSTER_BIN ?? `${homedir()}/.cache/trawl/bin`}`,
      // The tests start `trawl` hundreds of times.
      NODE_COMPILE_CACHE: `${homedir()}/.cache/trawl/compiled`,
      // kubectl too, which spends a third of its short life collecting garbage.
      GOGC: "800",
    },
    testTimeout: limit,
    hookTimeout: limit,
    expect: { poll: { timeout: limit / 2, interval: 50 } },
    ...more,
  },
});

const ON_A_CLUSTER = { expect: { poll: { timeout: 3 * minutes, interval: 500 } } };
/** They restart the API server, or change what the operator does for every job. */
const ALONE = ["test/e2e/{operator,waiting,confined,platforms,upgrade,policies}.test.ts"];
/** They wait for a node to be given up, so hack/e2e runs them beside the others, where they take no worker's place. */
const ON_TWO_NODES = ["test/e2e/two-nodes.test.ts"];

export default defineConfig({
  test: {
    maxWorkers: 3,
    globalSetup: "test/support/bundle.ts",
    sequence: { sequencer: LongFirstSequencer },
    projects: [
      project("unit", ["{crds,kube,crawler-pod,browser-pod,operator,cli}/**/*.test.ts"], minutes),
      project("integration", ["test/integration/**/*.test.ts"], 4 * minutes),
      project("e2e", ["test/e2e/**/*.test.ts"], 8 * minutes, {
        ...ON_A_CLUSTER,
        exclude: [...ALONE, ...ON_TWO_NODES],
        maxWorkers: 4,
        sequence: { groupOrder: 1 },
      }),
      project("e2e-alone", ALONE, 8 * minutes, {
        ...ON_A_CLUSTER,
        fileParallelism: false,
        sequence: { groupOrder: 2 },
      }),
      project("e2e-nodes", ON_TWO_NODES, 8 * minutes, { ...ON_A_CLUSTER, sequence: { groupOrder: 3 } }),
      project("system", ["test/system/**/*.test.ts"], 8 * minutes),
    ],
  },
});
