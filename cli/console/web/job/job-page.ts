import type { Action } from "../../../job/controls.ts";
import type { Overview } from "../../../job/overview.ts";
import { Await, hasEnded, jobLink, Outcome, Phase, ProgressBar } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useAnswer, useDeed } from "../ui/requests.ts";
import { FrontierTab } from "./frontier-tab.ts";
import { OverviewTab } from "./overview-tab.ts";
import { LogsTab, ReportsTab } from "./paper-tabs.ts";
import { HostsTab, SeedsTab } from "./row-tabs.ts";

export interface TabProps {
  /** As the console knows the job, which for a folder is the folder's name. */
  name: string;
  job: Overview;
  control: (action: Action, checkpoint?: string) => void;
}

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
function pace({ phase, breakdown, status }: Overview): number {
  return hasEnded(phase) && (breakdown ?? !status.control) ? 0 : 2000;
}

export function JobPage({ name, tab }: { name: string; tab: string }): View {
  const overview = useAnswer<Overview>(jobPath(name, "overview"), pace);
  // The second time for a restore, which takes a moment to bring an ended job back.
  const deed = useDeed(() => [0, 3000].forEach((delay) => setTimeout(overview.reload, delay)));
  const control: TabProps["control"] = (action, checkpoint) => {
    const question = QUESTIONS[action];
    if (!question || confirm(question))
      deed.run(() => call(jobPath(name, "control"), { action, name: checkpoint }).then(() => ""));
  };
  const button = (action: Action, label: string): View =>
    html`<button class=${action === "stop" ? "danger" : ""} disabled=${deed.busy} onClick=${() => control(action)}>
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
      <${Outcome} of=${deed} />
      ${job.troubled && html`<p class="notice warn">${job.message}</p>`}
      <${ProgressBar} job=${job} />
      <nav>
        ${Object.keys(TABS).map((key) => html`<a href=${jobLink(name, key)} aria-current=${key === tab ? "page" : undefined}>${key || "overview"}</a>`)}
      </nav>
      <div class="stack"><${Tab} name=${name} job=${job} control=${control} /></div>`;
  return html`<${Await} of=${{ ...overview, busy: false }} show=${show} />`;
}
