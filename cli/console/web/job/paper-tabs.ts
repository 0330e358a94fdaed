import { useState } from "preact/hooks";
import type { Step } from "../../../job/hop-path.ts";
import { Await, Card, Empty, hasEnded, onSubmit, Outcome } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useAnswer, useDeed } from "../ui/requests.ts";
import type { TabProps } from "./job-page.ts";

const LOGS = [
  "crawl",
  "local-errors",
  "runtime-errors",
  "uri-errors",
  "progress-statistics",
  "recover",
  "alerts",
  "scope",
  "revisions",
];
const REPORTS = [
  "crawl",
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

function options(names: string[]): View[] {
  return names.map((name) => html`<option>${name}</option>`);
}

function lines(all: string[]): View {
  return all.length > 0 ? html`<pre>${all.join("\n")}</pre>` : html`<${Empty}>No lines.<//>`;
}

function HopPath({ name }: { name: string }): View {
  const deed = useDeed();
  const trace = onSubmit(({ url = "" }) =>
    deed.run(async () => {
      const { path } = await call<{ path: Step[] }>(jobPath(name, "hoppath", { url }));
      return path.map(({ hop = "Seed", url }) => `${hop} ${url}`).join("\n");
    }),
  );
  return html`<${Card} title="Hop path">
    <form class="tools" onSubmit=${trace}>
      <input
        class="grow"
        name="url"
        aria-label="URI"
        placeholder="A URI, to see which links led to it"
        required
      /><button disabled=${deed.busy}>Trace</button>
    </form>
    <${Outcome} of=${deed} />
  <//>`;
}

export function LogsTab({ name, job }: TabProps): View {
  const [query, setQuery] = useState<Record<string, string>>({ name: "crawl" });
  // A search may read the whole log, so only the plain tail is kept up to date.
  const log = useAnswer<string[]>(
    jobPath(name, "log", query),
    query.grep || query.since || hasEnded(job.phase) ? 0 : 3000,
  );
  const search = onSubmit((fields) => {
    setQuery(fields);
    log.reload();
  });
  const hint = query.since ? "The first 200 lines from that time" : "The last 200 lines, newest first";
  return html`<${Card} title="Logs" tools=${html`<span class="muted">${hint}</span>`}>
      <form class="tools" onSubmit=${search}>
        <select
          name="name"
          aria-label="Log"
          onChange=${({ target }: Event) => (target as HTMLSelectElement).form?.requestSubmit()}
        >
          ${options(LOGS)}
        </select>
        <input class="grow" name="grep" aria-label="Pattern" placeholder="A regular expression" />
        <input name="since" aria-label="Since" placeholder="Since: 10m, or a date" />
        <button>Search</button>
      </form>
      <${Await} of=${log} show=${(all: string[]) => lines(query.since ? all : all.toReversed())} />
    <//>
    <${HopPath} name=${name} />`;
}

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
    ><${Await} of=${useAnswer(jobPath(name, "report", { name: report }))} show=${lines}
  /><//>`;
}
