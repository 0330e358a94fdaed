import { useState } from "preact/hooks";
import type { ListedUri } from "../../../../crawler-pod/pod/queued-route.ts";
import type { Fetch } from "../../../../crawler-pod/reports/load.ts";
import type { CommandResult } from "../../../../crawler-pod/shard/commands.ts";
import { QueryView, Card, type Column, onSubmit, MutationNotice, Table } from "../ui/components.ts";
import { count, counted, duration, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useQuery, useMutation } from "../ui/requests.ts";
import { StuckHosts } from "./stuck-hosts.ts";
import type { TabProps } from "../ui/tab-props.ts";

const URI_COLUMNS: Column<ListedUri>[] = [
  { title: "URI", kind: "text", cell: (uri) => uri.url },
  { title: "Hops", cell: (uri) => uri.hops },
  { title: "Found on", kind: "text", cell: (uri) => uri.via },
  {
    title: "Due",
    kind: "number",
    cell: ({ dueAt }) => (dueAt ? html`${when(dueAt)}<small>waits for a revisit</small>` : "in its turn"),
  },
];

function Fetches({ name, job }: TabProps): View {
  const mutation = useMutation();
  const abort = (url: string): void =>
    mutation.run(() => call(jobPath(name, "abort"), { url }).then(() => `Aborted ${url}`));
  const columns: Column<Fetch>[] = [
    { title: "URI", kind: "text", cell: ({ url }) => url },
    { title: "For", kind: "number", cell: ({ since }) => duration(Date.now() - since) },
    { title: "", kind: "number", cell: ({ url }) => html`<button onClick=${() => abort(url)}>Abort</button>` },
  ];
  return html`<${Card} title="Oldest fetches"
    ><${MutationNotice} of=${mutation} /><${Table}
      columns=${columns}
      rows=${job.load?.fetches ?? []}
      empty="Nothing is being fetched."
  /><//>`;
}

export function FrontierTab(props: TabProps): View {
  const { name } = props;
  const [pattern, setPattern] = useState("");
  const queued = useQuery<ListedUri[]>(jobPath(name, "frontier", { pattern }));
  const deleting = useMutation(queued.reload);
  const adding = useMutation(queued.reload);
  const search = onSubmit((fields) => {
    setPattern(fields.pattern ?? "");
    queued.reload();
  });
  const remove = (): void => {
    if (confirm(`Delete every queued URI that matches ${pattern}?`))
      deleting.run(
        async () =>
          `Deleted ${counted((await call<CommandResult>(jobPath(name, "delete"), { pattern })).done, "URI")}.`,
      );
  };
  const add = onSubmit(({ urls, again }) =>
    adding.run(async () => {
      const { done, left, skipped, account } = await call<CommandResult & { skipped: string[]; account: string[] }>(
        jobPath(name, "add"),
        {
          urls,
          again: Boolean(again),
        },
      );
      return [
        `Added ${counted(done, "URI")}${left ? `; ${count(left)} were known already` : ""}.`,
        ...account,
        ...skipped,
      ].join("\n");
    }),
  );
  return html`<${Fetches} ...${props} />
    <${StuckHosts} ...${props} />
    <${Card} title="Add URIs">
      <form onSubmit=${add}>
        <textarea name="urls" rows="2" aria-label="URIs to add" placeholder="One on each line" required></textarea>
        <footer>
          <label class="check"><input type="checkbox" name="again" />Also those fetched already</label
          ><button disabled=${adding.busy}>Add</button>
        </footer>
      </form>
      <${MutationNotice} of=${adding} />
    <//>
    <${Card} title="Queued URIs" tools=${html`<span class="muted">The first 200</span>`}>
      <form class="tools" onSubmit=${search}>
        <input
          class="grow"
          name="pattern"
          aria-label="Pattern"
          placeholder="A regular expression for the whole URI, such as .*/calendar/.*"
        />
        <button>Search</button>
        <button type="button" class="danger" disabled=${!pattern || deleting.busy} onClick=${remove}>
          Delete matches
        </button>
      </form>
      <${MutationNotice} of=${deleting} />
      <${QueryView}
        of=${queued}
        show=${(rows: ListedUri[]) => html`<${Table} columns=${URI_COLUMNS} rows=${rows} empty="None." />`}
      />
    <//>`;
}
