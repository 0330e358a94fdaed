import type { Action } from "../../../job/controls.ts";
import type { JobOverview } from "../../routes/status-routes.ts";
import { CapturesTab, PagesTab } from "../archive/capture-tabs.ts";
import { ExportTab } from "../archive/export-tab.ts";
import { FilesTab } from "../archive/files-tab.ts";
import { GapsTab } from "../archive/gaps-tab.ts";
import { VerifyTab } from "../archive/verify-tab.ts";
import { ExclusionsTab } from "../settings/exclusions-tab.ts";
import { SettingsTab } from "../settings/settings-tab.ts";
import { QueryView, hasEnded, jobLink, MutationNotice, Phase, ProgressBar } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useQuery, useMutation } from "../ui/requests.ts";
import { FrontierTab } from "./frontier-tab.ts";
import { LogsTab } from "./logs-tab.ts";
import { OverviewTab } from "./overview-tab.ts";
import { ReportsTab } from "./reports-tab.ts";
import { HostsTab, SeedsTab } from "./row-tabs.ts";
import type { TabProps } from "../ui/tab-props.ts";

const TABS = {
  "": OverviewTab,
  pages: PagesTab,
  captures: CapturesTab,
  gaps: GapsTab,
  files: FilesTab,
  verify: VerifyTab,
  export: ExportTab,
  exclusions: ExclusionsTab,
  settings: SettingsTab,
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
function pollIntervalMs({ phase, breakdown, status }: JobOverview): number {
  return hasEnded(phase) && (breakdown ?? !status.control) ? 0 : 2000;
}

function timeLeftView({ status: { progress, parked } }: JobOverview): View {
  if (!progress?.timeLeft) return null;
  const { text, until } = progress.timeLeft;
  const basis =
    until === "Limit"
      ? ", until a limit ends the crawl"
      : ` for what is queued now${parked?.count ? ", without parked hosts" : ""}. New links add to it`;
  return html`<p class="muted">About ${text} left${basis}.</p>`;
}

export function JobPage({ name, tab }: { name: string; tab: string }): View {
  const overview = useQuery<JobOverview>(jobPath(name, "overview"), pollIntervalMs);
  // The second time for a restore, which takes a moment to bring an ended job back.
  const mutation = useMutation(() => [0, 3000].forEach((delay) => setTimeout(overview.reload, delay)));
  const control: TabProps["control"] = (action, checkpoint) => {
    const question = QUESTIONS[action];
    if (!question || confirm(question))
      mutation.run(() => call(jobPath(name, "control"), { action, name: checkpoint }).then(() => ""));
  };
  const goOn = (): void => mutation.run(() => call(jobPath(name, "go-on"), {}).then(() => ""));
  const button = (action: Action, label: string): View =>
    html`<button class=${action === "stop" ? "danger" : ""} disabled=${mutation.busy} onClick=${() => control(action)}>
      ${label}
    </button>`;
  const Tab = Object.entries(TABS).find(([key]) => key === tab)?.[1] ?? OverviewTab;

  const show = (job: JobOverview): View =>
    html`<div class="heading">
        <div>
          <a class="muted" href="#/">Jobs</a>
          <h1>${name} <${Phase} job=${job} /></h1>
          <p class="muted">${[job.description, !job.troubled && job.message].filter(Boolean).join(" · ")}</p>
        </div>
        <div class="tools">
          ${!hasEnded(job.phase) && job.phase !== "Interrupted" && [job.phase.startsWith("Paus") ? button("resume", "Resume") : button("pause", "Pause"), button("checkpoint", "Checkpoint"), button("stop", "Stop")]}
          ${job.phase === "Interrupted" && !job.isCopy && html`<button class="primary" disabled=${mutation.busy} onClick=${goOn}>Go on with the crawl</button>`}
          <a class="button" href="#/new/${encodeURIComponent(name)}">New job from this</a>
        </div>
      </div>
      <${MutationNotice} of=${mutation} />
      ${job.troubled && html`<p class="notice warn">${job.message}</p>`}
      <${ProgressBar} job=${job} />
      ${timeLeftView(job)}
      <nav>
        ${Object.keys(TABS).map((key) => html`<a href=${jobLink(name, key)} aria-current=${key === tab ? "page" : undefined}>${key || "overview"}</a>`)}
      </nav>
      <div class="stack"><${Tab} name=${name} job=${job} control=${control} reloadJob=${overview.reload} /></div>`;
  return html`<${QueryView} of=${{ ...overview, busy: false }} show=${show} />`;
}
