import { useState } from "preact/hooks";
import type { Step } from "../../../job/hop-path.ts";
import { QueryView, Card, hasEnded, onSubmit, options, MutationNotice, textLines } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useQuery, useMutation } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";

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
  "imports",
  "embeds",
  "render",
];

function HopPath({ name }: { name: string }): View {
  const mutation = useMutation();
  const trace = onSubmit(({ url = "" }) =>
    mutation.run(async () => {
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
      /><button disabled=${mutation.busy}>Trace</button>
    </form>
    <${MutationNotice} of=${mutation} />
  <//>`;
}

export function LogsTab({ name, job }: TabProps): View {
  const [query, setQuery] = useState<Record<string, string>>({ name: "crawl" });
  // A search may read the whole log, so only the plain tail is kept up to date.
  const log = useQuery<string[]>(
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
      <${QueryView} of=${log} show=${(all: string[]) => textLines(query.since ? all : all.toReversed())} />
    <//>
    <${HopPath} name=${name} />`;
}
