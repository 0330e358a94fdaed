import type { JobSummary } from "../../job/overview.ts";
import type { Listing } from "../routes/source-routes.ts";
import { JobAlerts } from "./job-alerts.ts";
import { QueryView, Card, type Column, hasEnded, jobLink, Phase, ProgressBar, Table } from "./ui/components.ts";
import { count, size, when } from "./ui/format.ts";
import { html, type View } from "./ui/html.ts";
import { useQuery } from "./ui/requests.ts";

const COLUMNS: Column<JobSummary>[] = [
  {
    title: "Job",
    kind: "text",
    cell: (job) =>
      html`<a href=${jobLink(job.name)}>${job.name}</a
        ><small>${job.description}</small>${job.troubled && html`<small>${job.message}</small>`}<${JobAlerts}
          key=${job.name}
          job=${job}
        />`,
  },
  { title: "Phase", cell: (job) => html`<${Phase} job=${job} />` },
  { title: "Progress", cell: (job) => html`<${ProgressBar} job=${job} />` },
  { title: "Downloaded", kind: "number", cell: ({ status }) => count(status.progress?.downloaded) },
  { title: "Queued", kind: "number", cell: ({ status }) => count(status.progress?.queued) },
  { title: "Size", kind: "number", cell: ({ status }) => size(status.progress?.bytes) },
  { title: "Started", kind: "number", cell: ({ status }) => when(status.startTime) },
];

function groups({ title, jobs }: Listing): View {
  const newest = jobs.toSorted((a, b) => (b.status.startTime ?? "").localeCompare(a.status.startTime ?? ""));
  const groupOf = ({ phase }: JobSummary): string =>
    hasEnded(phase) ? "Completed" : phase === "Pending" ? "Pending" : "Running";
  const cards = ["Running", "Pending", "Completed"].map((group) => {
    const rows = newest.filter((job) => groupOf(job) === group);
    return html`<${Card} title=${group} tools=${html`<span class="muted">${count(rows.length)}</span>`}>
      <${Table} columns=${COLUMNS} rows=${rows} empty="None." stacks />
    <//>`;
  });
  return html`<div class="heading">
      <div>
        <h1>Jobs</h1>
        <p class="muted">In ${title}</p>
      </div>
      <a class="button primary" href="#/new">New job</a>
    </div>
    <div class="stack jobs">
      ${
        jobs.length > 0
          ? cards
          : html`<div class="card welcome">
              <img src="icon.svg" alt="" />
              <h2>No jobs yet</h2>
              <p class="muted">A job is some seeds and the settings to crawl them with.</p>
              <a class="button" href="#/new">Make the first one</a>
            </div>`
      }
    </div>`;
}

export function JobList(): View {
  return html`<${QueryView} of=${useQuery<Listing>("jobs", 3000)} show=${groups} />`;
}
