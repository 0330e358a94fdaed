import { expect, test } from "vitest";
import { NO_PROGRESS } from "../../crds/control.ts";
import { nextStatus } from "./next-status.ts";

const RUN = { action: "Run", epoch: 5, revision: "r1", shards: 2, generation: 1, volumes: ["v0", "v1"] };
const STARTING = { reason: "Starting", message: "starting" };

const report = (index, fields = {}, directive = RUN) => ({
  volume: `v${index}`,
  directive,
  epoch: directive.epoch,
  settled: true,
  counters: NO_PROGRESS,
  crawlingMs: 0,
  sent: [],
  received: [],
  checkpoints: [],
  documentsPerSecond: 0,
  bytesPerSecond: 0,
  seedFailures: [],
  ...fields,
});

function next(shards, { spec, control = RUN, ...situation } = {}) {
  const whole = {
    spec: { state: "Running", replicas: 2, checkpoint: { every: 0, keep: 3 }, ...spec },
    revision: "r1",
    limits: { documents: 0, bytes: 0, duration: 0 },
    previous: control ? { phase: "Running", control } : {},
    shards,
    now: new Date(),
    ...situation,
  };
  return nextStatus(whole, { warnings: [] }, 1).status;
}

test("the lists that shards read are counted once, and stand while no shard has read them anew", () => {
  const lists = [{ name: "/volumes/a/seeds.csv", read: 3, taken: 2, skipped: 1 }];
  const previous = { phase: "Running", control: RUN, lists };
  expect(next([report(0, { lists }), report(1, { lists })]).lists).toEqual(lists);
  expect(next([STARTING, report(1, { epoch: -1 })], { previous }).lists).toEqual(lists);
  expect(next([report(0), report(1)], { previous }).lists).toBeUndefined();
});

test("idle shards that have all that was sent to them end the crawl", () => {
  const shards = [report(0, { sent: [0, 7] }), report(1, { received: [7] })];
  expect(next(shards).control).toMatchObject({ action: "Stop", ending: "Exhausted", epoch: 6 });
});

test.each([
  ["a link is on its way", [report(0, { sent: [0, 7] }), report(1, { received: [6] })], {}],
  ["only the totals agree", [report(0, { sent: [0, 1] }), report(1, { received: [0, 1] })], {}],
  ["a shard does not answer", [report(0), STARTING], {}],
  ["a shard has yet to obey", [report(0), report(1, { epoch: 4 })], {}],
  ["new seeds have yet to be queued", [report(0), report(1)], { revision: "r2" }],
])("the crawl does not end while %s", (_, shards, situation) => {
  expect(next(shards, situation).control.action).toBe("Run");
});

test("an empty volume is not a finished shard", () => {
  const status = next([report(0), report(1, { volume: "new" })]);
  expect(status.control).toMatchObject({ action: "Pause", volumes: ["v0", "v1"] });
  expect(status.conditions.at(-1)).toMatchObject({ type: "Stalled", reason: "VolumeLost" });
});

test("a lost status waits for every shard, and then takes the newest directive", () => {
  const move = { ...RUN, action: "Move", resizeTo: 1, epoch: 6 };
  const options = { control: null, spec: { replicas: 1 } };
  expect(next([report(0), STARTING], options).control).toBeUndefined();
  expect(next([report(0), report(1, {}, move)], options).control).toEqual(move);
});

test("a resize leaves the crawl running until the new pod is up", () => {
  const busy = [0, 1].map((index) => report(index, { counters: { ...NO_PROGRESS, queued: 1 } }));
  const spec = { replicas: 3 };
  expect(next([...busy, STARTING], { spec }).control).toEqual(RUN);
  const fresh = report(2, { directive: undefined, epoch: -1 });
  expect(next([...busy, fresh], { spec }).control).toMatchObject({ action: "Drain", resizeTo: 3 });
});
