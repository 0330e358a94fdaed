import { useState } from "preact/hooks";
import { QueryView, Card, options, textLines } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";

const REPORTS = [
  "crawl",
  "gaps",
  "seeds",
  "hosts",
  "mimetype",
  "responsecode",
  "source",
  "processors",
  "frontier",
  "fetches",
  "manifest",
];

export function ReportsTab({ name }: TabProps): View {
  const [report, setReport] = useState("crawl");
  const tools = html`<div class="tools">
    <select aria-label="Report" onChange=${({ target }: Event) => setReport((target as HTMLSelectElement).value)}>
      ${options(REPORTS)}
    </select>
    <a class="button" href="api/${jobPath(name, "report.txt", { name: report })}" download="${report}-report.txt"
      >Download all of it</a
    >
  </div>`;
  return html`<${Card} title="Reports" tools=${tools}
    ><${QueryView} of=${useQuery(jobPath(name, "report", { name: report }))} show=${textLines}
  /><//>`;
}
