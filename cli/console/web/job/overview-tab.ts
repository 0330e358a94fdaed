import { useRef } from "preact/hooks";
import type { ProgressFigures } from "../../../../crawler-pod/logs/progress-line.ts";
import type { Checkpoint } from "../../../../crds/control.ts";
import type { Overview, PodView } from "../../../job/overview.ts";
import { Card, type Column, Empty, hasEnded, Table } from "../ui/components.ts";
import { count, duration, size, statusName, statusTone, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath, useQuery } from "../ui/requests.ts";
import { Chart } from "./chart.ts";
import { Alerts, Journal } from "./note-cards.ts";
import type { TabProps } from "../ui/tab-props.ts";

const SHOWN_ROWS = 7;
const MAX_LIVE_POINTS = 300;

type Point = Pick<ProgressFigures, "time" | "documentsPerSecond" | "kbPerSecond" | "queued">;

const POD_COLUMNS: Column<PodView>[] = [
  { title: "Name", cell: (pod) => pod.name },
  { title: "State", kind: "text", cell: (pod) => pod.state },
  { title: "Downloaded", kind: "number", cell: (pod) => count(pod.downloaded) },
  { title: "Queued", kind: "number", cell: (pod) => count(pod.queued) },
  { title: "URIs a second", kind: "number", cell: (pod) => count(pod.documentsPerSecond) },
  { title: "Fetching", kind: "number", cell: (pod) => count(pod.fetching) },
  { title: "Memory", kind: "number", cell: (pod) => size(pod.memoryBytes) },
];

function Figures({
  job: {
    status: { progress, startTime },
    crawlingMs,
    depths,
    load,
  },
}: {
  job: Overview;
}): View {
  const figures = [
    ["Downloaded", count(progress?.downloaded), size(progress?.bytes)],
    ["Queued", count(progress?.queued), `of ${count(progress?.discovered)} discovered`],
    ["Failed", count(progress?.failed), `${count(progress?.disregarded)} disregarded`],
    [
      "URIs a second",
      count(progress?.documentsPerSecond),
      crawlingMs && progress ? `${count((progress.downloaded * 1000) / crawlingMs)} on average` : "",
    ],
    ["Fetching", count(load?.fetching), depths ? `congestion ${count(depths.congestion)}` : ""],
    [
      "Crawled for",
      crawlingMs === undefined ? "–" : duration(crawlingMs),
      startTime ? `since ${when(startTime).replace(/:\d\d$/, "")}` : "",
    ],
  ];
  return html`<dl class="figures">
    ${figures.map(
      ([name, value, note]) =>
        html`<div class="card">
          <dt>${name}</dt>
          <dd>${value}</dd>
          <dd class="muted">${note}</dd>
        </div>`,
    )}
  </dl>`;
}

/** The progress log, and after its last line what the status has said since the page was opened. */
function Charts({ name, job }: TabProps): View {
  const logged = useQuery<Point[]>(jobPath(name, "progress"), hasEnded(job.phase) ? 0 : 20_000).data ?? [];
  const live = useRef<{ job?: Overview; points: Point[] }>({ points: [] }).current;
  const { progress } = job.status;
  if (live.job !== job && progress && !hasEnded(job.phase) && job.phase !== "Interrupted") {
    live.points = [
      ...live.points.slice(-MAX_LIVE_POINTS),
      { ...progress, time: new Date().toISOString(), kbPerSecond: progress.bytesPerSecond / 1024 },
    ];
    live.job = job;
  }
  const end = Date.parse(logged.at(-1)?.time ?? "") || 0;
  const points = [...logged, ...live.points.filter(({ time }) => Date.parse(time) > end)];
  const times = points.map(({ time }) => Date.parse(time) / 1000);
  const chart = (title: string, valueOf: (point: Point) => number): View =>
    html`<${Card} title=${title}
      >${points.length > 1 ? html`<${Chart} label=${title} times=${times} values=${points.map(valueOf)} />` : html`<${Empty}>Too little to draw.<//>`}<//
    >`;
  return html`<div class="columns three">
    ${chart("URIs a second", (point) => point.documentsPerSecond)}
    ${chart("KiB a second", (point) => point.kbPerSecond)} ${chart("Queue", (point) => point.queued)}
  </div>`;
}

function BreakdownCard({
  job: { breakdown, phase, status },
  group,
  title,
}: {
  job: Overview;
  group: string;
  title: string;
}): View {
  const all = Object.entries(breakdown ?? {})
    .flatMap(([key, [uris, bytes]]) =>
      key.startsWith(`${group} `) ? { name: key.slice(group.length + 1), uris, bytes } : [],
    )
    .sort((a, b) => b.uris - a.uris);
  const rest = all.slice(SHOWN_ROWS);
  const others = {
    name: `${rest.length} others`,
    uris: rest.reduce((sum, { uris }) => sum + uris, 0),
    bytes: rest.reduce((sum, { bytes }) => sum + bytes, 0),
  };
  const total = all.reduce((sum, { uris }) => sum + uris, 0);
  const columns: Column<typeof others>[] = [
    {
      title: group === "status" ? "Status" : "Type",
      kind: "text",
      cell: ({ name }) => (group === "status" ? statusName(name) : name),
    },
    {
      title: "Share",
      cell: (row) =>
        html`<progress
          class=${group === "status" ? (row === others ? "quiet" : statusTone(Number(row.name))) : ""}
          max=${total}
          value=${row.uris}
          aria-label="Share"
        ></progress>`,
    },
    { title: "URIs", kind: "number", cell: ({ uris }) => count(uris) },
    { title: "Size", kind: "number", cell: ({ bytes }) => size(bytes) },
  ];
  const empty =
    breakdown || !status.startTime
      ? "Nothing has been fetched yet."
      : hasEnded(phase)
        ? "The job's state is not at hand yet. See its reports."
        : "Not every pod has answered.";
  return html`<${Card} title=${title}
    ><${Table} columns=${columns} rows=${rest.length > 1 ? [...all.slice(0, SHOWN_ROWS), others] : all} empty=${empty}
  /><//>`;
}

export function OverviewTab(props: TabProps): View {
  const { job, name, control } = props;
  const checkpointColumns: Column<Checkpoint>[] = [
    { title: "Name", kind: "text", cell: (one) => one.name },
    { title: "Taken", cell: (one) => when(one.time) },
    {
      title: "",
      kind: "number",
      cell: (one) => html`<button onClick=${() => control("restore", one.name)}>Restore</button>`,
    },
  ];
  return html`<${Figures} job=${job} />
    ${job.status.startTime && html`<${Charts} ...${props} />`}
    <div class="columns">
      <${BreakdownCard} job=${job} group="status" title="Status codes" /><${BreakdownCard}
        job=${job}
        group="type"
        title="Media types"
      />
    </div>
    ${job.pods.length > 0 && html`<${Card} title="Pods"><${Table} columns=${POD_COLUMNS} rows=${job.pods} /><//>`}
    <div class="columns"><${Alerts} name=${name} /><${Journal} name=${name} /></div>
    ${job.status.checkpoints && html`<${Card} title="Checkpoints"><${Table} columns=${checkpointColumns} rows=${job.status.checkpoints.toReversed()} /><//>`}`;
}
