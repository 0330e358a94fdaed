import type { JobSummary } from "../../job/overview.ts";
import { counted } from "./ui/format.ts";
import { html, type View } from "./ui/html.ts";

/** From the status alone, so that the list wakes no pod. The message of a troubled job is shown apart. */
function alertsOf({ status: { conditions = [], parked, warnings = [] }, troubled, message }: JobSummary): string[] {
  const held = conditions.filter(({ type, status }) => ["Stalled", "Degraded"].includes(type) && status === "True");
  const hosts =
    parked?.hosts.map(({ host, cause, queued }) => `${host} is parked with ${counted(queued, "URI")}: ${cause}`) ?? [];
  const unlisted = (parked?.count ?? 0) - hosts.length;
  const all = [
    ...held.map((condition) => condition.message),
    ...hosts,
    ...(unlisted > 0 ? [`And ${counted(unlisted, "more parked host")}`] : []),
    ...warnings,
  ];
  return [...new Set(all)].filter((text) => !troubled || text !== message);
}

export function JobAlerts({ job }: { job: JobSummary }): View {
  const alerts = alertsOf(job);
  if (alerts.length === 0) return null;
  return html`<details class="alerts">
    <summary><span class="badge warn">${counted(alerts.length, "alert")}</span><small>${alerts[0]}</small></summary>
    <ul class="notes">
      ${alerts.map((text) => html`<li>${text}</li>`)}
    </ul>
  </details>`;
}
