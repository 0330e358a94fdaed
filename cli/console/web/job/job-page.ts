import type { Action } from "../../../job/controls.ts";
import type { Overview } from "../../../job/overview.ts";
import { QueryView, hasEnded, jobLink, MutationNotice, Phase, ProgressBar } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useQuery, useMutation } from "../ui/requests.ts";
import { FrontierTab } from "./frontier-tab.ts";
import { LogsTab } from "./logs-tab.ts";
import { OverviewTab } from "./overview-tab.ts";
import { ReportsTab } from "./reports-tab.ts";
import { HostsTab, SeedsTab } from "./row-tabs.ts";
import type { TabProps } from "./tab-props.ts";

const TABS = {
  "": OverviewTab,
  hosts: HostsTab,
  seeds: SeedsTab,
  frontier: FrontierTab,
  logs: LogsTab,
  reports: ReportsTab,
};
const QUESTIONS: Partial<Record<Action, string>> = {
  stop: "Stop this job? Only a restore starts it again.",
  restore: "Bring the job back to this checkpoint? Later files are set aside.",
};

/** Asking after a job that has ended would keep its pods awake. */
function pollIntervalMs({ phase, breakdown, status }: Overview): number {
  return hasEnded(phase) && (breakdown ?? !status.control) ? 0 : 2000;
}

export function JobPage({ name, tab }: { name: string; tab: string }): View {
  const overview = useQuery<Overview>(jobPath(name, "overview"), pollIntervalMs);
  // The second time for a restore, which takes a moment to bring an ended job back.
  const mutation = useMutation(() => [0, 3000].forEach((delay) => setTimeout(overview.reload, delay)));
  const control: TabProps["control"] = (action, checkpoint) => {
    const question = QUESTIONS[action];
    if (!question || confirm(question))
      mutation.run(() => call(jobPath(name, "control"), { action, name: checkpoint }).then(() => ""));
  };
  const button = (action: Action, label: string): View =>
    html`<button class=${action === "stop" ? "danger" : ""} disabled=${mutation.busy} onClick=${() => control(action)}>
      ${label}
    </button>`;
  const Tab = Object.entries(TABS).find(([key]) => key === tab)?.[1] ?? OverviewTab;

  const show = (job: Overview): View =>
    html`<div class="heading">
        <div>
          <a class="muted" href="#/">Jobs</a>
          <h1>${name} <${Phase} job=${job} /></h1>
          <p class="muted">${[job.description, !job.troubled && job.message].filter(Boolean).join(" · ")}</p>
        </div>
        <div class="tools">
          ${!hasEnded(job.phase) && job.phase !== "Interrupted" && [job.phase.startsWith("Paus") ? button("resume", "Resume") : button("pause", "Pause"), button("checkpoint", "Checkpoint"), button("stop", "Stop")]}
          <a class="button" href="#/new/${encodeURIComponent(name)}">New job from this</a>
        </div>
      </div>
      <${MutationNotice} of=${mutation} />
      ${job.troubled && html`<p class="notice warn">${job.message}</p>`}
      <${ProgressBar} job=${job} />
      <nav>
        ${Object.keys(TABS).map((key) => html`<a href=${jobLink(name, key)} aria-current=${key === tab ? "page" : undefined}>${key || "overview"}</a>`)}
      </nav>
      <div class="stack"><${Tab} name=${name} job=${job} control=${control} /></div>`;
  return html`<${QueryView} of=${{ ...overview, busy: false }} show=${show} />`;
}
