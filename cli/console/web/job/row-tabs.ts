import { useState } from "preact/hooks";
import type { Rows } from "../../../../crawler-pod/reports/report-source.ts";
import type { RowPage } from "../../jobs/views.ts";
import { QueryView, Card, type Column, onSubmit, Pager, Table } from "../ui/components.ts";
import { count, size, statusName, statusTone, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";

type Sortable<T> = Column<T> & { sort?: string };

const HOST_COLUMNS: Sortable<Rows["hosts"]>[] = [
  { title: "Host", kind: "text", sort: "host", cell: ({ host, backOff }) => html`${host}<small>${backOff}</small>` },
  { title: "Downloaded", kind: "number", sort: "urls", cell: (row) => count(row.urls) },
  { title: "Size", kind: "number", sort: "bytes", cell: (row) => size(row.bytes) },
  { title: "Queued", kind: "number", sort: "queued", cell: (row) => count(row.queued) },
  { title: "Forbidden", kind: "number", sort: "robots", cell: (row) => count(row.robots) },
  { title: "Duplicates", kind: "number", sort: "duplicates", cell: (row) => count(row.duplicates) },
  { title: "Last fetch", kind: "number", sort: "last", cell: (row) => when(row.last) },
];

const SEED_COLUMNS: Sortable<Rows["seeds"]>[] = [
  { title: "Seed", kind: "text", sort: "seed", cell: (row) => row.seed },
  {
    title: "Status",
    sort: "status",
    cell: ({ status }) =>
      html`<span class="badge ${statusTone(status)}">${status ? statusName(status) : "queued"}</span>`,
  },
  { title: "Redirects to", kind: "text", cell: (row) => row.redirect },
];

function RowsCard<T>({
  name,
  title,
  columns,
  firstSort,
}: {
  name: string;
  title: string;
  columns: Sortable<T>[];
  firstSort: string;
}): View {
  const [query, setQuery] = useState({ contains: "", sort: firstSort, offset: 0 });
  const { offset } = query;
  const page = useQuery<RowPage<T>>(jobPath(name, title.toLowerCase(), { ...query, offset: String(offset) }));
  const sortable = columns.map(({ sort, ...column }) => ({
    ...column,
    title: sort
      ? html`<button
          class="sort"
          aria-pressed=${sort === query.sort}
          onClick=${() => setQuery({ ...query, sort, offset: 0 })}
        >
          ${column.title}
        </button>`
      : column.title,
  }));
  const search = onSubmit(({ contains = "" }) => {
    setQuery({ ...query, contains: contains.trim(), offset: 0 });
    page.reload();
  });
  const show = ({ rows, total }: RowPage<T>): View =>
    html`<${Table} columns=${sortable} rows=${rows} empty="None." />
      <${Pager} offset=${offset} total=${total} onTurn=${(offset: number) => setQuery({ ...query, offset })} />`;
  const tools = html`<form class="tools" onSubmit=${search}>
    <input name="contains" aria-label="Contains" placeholder="Contains…" /><button>Search</button>
  </form>`;
  return html`<${Card} title=${title} tools=${tools}><${QueryView} of=${page} show=${show} /><//>`;
}

export function HostsTab({ name }: TabProps): View {
  return html`<${RowsCard} name=${name} title="Hosts" columns=${HOST_COLUMNS} firstSort="urls" />`;
}

export function SeedsTab({ name }: TabProps): View {
  return html`<${RowsCard} name=${name} title="Seeds" columns=${SEED_COLUMNS} firstSort="status" />`;
}
