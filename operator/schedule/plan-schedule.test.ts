import { expect, test } from "vitest";
import { planSchedule } from "./plan-schedule.ts";

const nameAt = (time) => `s-${Date.parse(time) / 60_000}`;
const job = (day, phase, more = {}) => ({
  metadata: { name: nameAt(`2026-03-0${day}T02:00Z`) },
  spec: {},
  ...more,
  status: { phase, startTime: "x", control: { generation: 1 }, ...more.status },
});
const names = (jobs) => jobs.map(({ metadata }) => metadata.name);

function plan(spec, jobs = [], now = "2026-03-09T02:00:00Z", status = { lastScheduleTime: "2026-03-05T02:00:00Z" }) {
  const metadata = { name: "s", uid: "u", creationTimestamp: "2026-03-01T00:00:00Z" };
  return planSchedule(
    { metadata, status, spec: { schedule: "0 2 * * *", jobTemplate: { spec: { seeds: ["a.test"] } }, ...spec } },
    jobs,
    new Date(now),
  );
}

test("of the missed times only the last gets a job, which follows the last one with a history", () => {
  const { create, status } = plan({}, [job(4, "Failed"), job(3, "Stopped"), job(2, "Succeeded")]);
  expect(create).toMatchObject({
    metadata: { name: nameAt("2026-03-09T02:00Z") },
    spec: { seeds: ["a.test"], dedupAgainst: job(3).metadata.name },
  });
  expect(status).toMatchObject({ lastScheduleTime: "2026-03-09T02:00:00Z", nextScheduleTime: "2026-03-10T02:00:00Z" });
  expect(plan({}, [], "2026-03-09T23:00Z", status).create).toBeUndefined();
  expect([plan({}).create.spec.dedupAgainst, plan({ deduplicate: false }).create.spec.dedupAgainst]).toEqual([
    "",
    undefined,
  ]);
});

test("a job that was made but not noted is not made again, nor replaced", () => {
  expect(plan({ concurrencyPolicy: "Replace" }, [job(9, "Running")])).toMatchObject({
    create: undefined,
    stop: [],
    status: { lastScheduleTime: "2026-03-09T02:00:00Z" },
  });
});

test("times are those of the zone, also after its clocks have changed", () => {
  const next = (now) => plan({ schedule: "0 6 * * *", timeZone: "Europe/Oslo" }, [], now).status.nextScheduleTime;
  expect([next("2026-03-27T12:00Z"), next("2026-03-28T12:00Z")]).toEqual([
    "2026-03-28T05:00:00Z",
    "2026-03-29T04:00:00Z",
  ]);
});

test.each([
  [{ concurrencyPolicy: "Forbid" }, false, 0, "Waiting"],
  [{ concurrencyPolicy: "Allow" }, true, 0, "Scheduled"],
  [{ concurrencyPolicy: "Replace" }, false, 1, "Waiting"],
  [{ concurrencyPolicy: "Allow", suspend: true }, false, 0, "Suspended"],
  [{ concurrencyPolicy: "Replace", startingDeadline: "10m" }, false, 0, "Scheduled"],
])("%j while a job runs, half an hour late", (spec, creates, stops, reason) => {
  const { create, stop, status } = plan(spec, [job(5, "Running")], "2026-03-09T02:30Z");
  expect([create !== undefined, stop.length, status.conditions[0].reason]).toEqual([creates, stops, reason]);
});

test("pruning keeps the only copy of an archive, and a history that is still needed", () => {
  const doomed = (uploads) => ({ spec: { storage: { whenDeleted: "Delete" } }, status: { uploads } });
  const jobs = [
    job(1, "Succeeded"),
    job(2, "Succeeded", doomed()),
    job(3, "Succeeded", doomed({ pending: 0 })),
    job(4, "Failed", doomed({ pending: 0 })),
    job(5, "Succeeded"),
    job(6, "Succeeded"),
    job(7, "Failed"),
    job(8, "Pending", { spec: { dedupAgainst: job(5).metadata.name } }),
  ];
  const { remove, status } = plan({ historyLimit: 1 }, jobs);
  expect(names(remove)).toEqual(names([job(1), job(3)]));
  expect(status.conditions[0].message).toContain("2 old jobs");
});

test.each([
  [{ schedule: "61 * * * *" }, "spec.schedule"],
  [{ schedule: "0 0 31 2 *" }, "spec.schedule"],
  [{ schedule: "* * * * * *" }, "five cron fields"],
  [{ schedule: "H 2 * * *" }, "spec.schedule"],
  [{ timeZone: "Mars/Olympus" }, "spec.timeZone"],
])("%j is refused", (spec, message) => expect(() => plan(spec)).toThrow(message));
