import { useState } from "preact/hooks";
import type { FileListing, ListedFile } from "../../routes/file-routes.ts";
import { Card, type Column, jobLink, MutationNotice, onSubmit, Pager, QueryView, Table } from "../ui/components.ts";
import { DownloadButton } from "../ui/download.ts";
import { counted, size } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath, useMutation, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";

export function FilesTab({ name }: TabProps): View {
  const [query, setQuery] = useState({ kind: "", contains: "", offset: 0 });
  const listing = useQuery<FileListing>(jobPath(name, "files", { ...query, offset: String(query.offset) }));
  const downloads = useMutation();
  const columns: Column<ListedFile>[] = [
    {
      title: "File",
      kind: "text",
      cell: ({ path, growing, inBucket }) =>
        html`${path}<small>${inBucket ? "only in the bucket" : growing && "still being written"}</small>`,
    },
    { title: "Shard", kind: "number", cell: ({ shard }) => shard },
    { title: "Size", kind: "number", cell: ({ length }) => size(length) },
    {
      title: "",
      kind: "number",
      cell: ({ shard, path }) =>
        html`<${DownloadButton} path=${jobPath(name, "file", { shard: String(shard), path })} via=${downloads} />`,
    },
  ];
  const search = onSubmit(({ contains = "" }) => {
    setQuery({ ...query, contains: contains.trim(), offset: 0 });
    listing.reload();
  });
  const show = ({ kinds, kind: shown, rows, total }: FileListing): View =>
    html`<div class="tools kinds">
        ${kinds.map(
          ({ kind, files, bytes }) =>
            html`<button aria-pressed=${kind === shown} onClick=${() => setQuery({ ...query, kind, offset: 0 })}>
              ${kind}<small>${counted(files, "file")}, ${size(bytes)}</small>
            </button>`,
        )}
      </div>
      <${Table} columns=${columns} rows=${rows} empty="None." stacks />
      <${Pager} offset=${query.offset} total=${total} onTurn=${(offset: number) => setQuery({ ...query, offset })} />`;
  const tools = html`<form class="tools" onSubmit=${search}>
    <input name="contains" aria-label="Contains" placeholder="The name contains…" /><button>Search</button>
  </form>`;
  return html`<${Card} title="Files" tools=${tools}>
    <p class="muted">
      The files of each shard. <a href=${jobLink(name, "export")}>Export</a> packs the crawl into one file, and${" "}
      <a href=${jobLink(name, "reports")}>Reports</a> adds the shards up.
    </p>
    <${MutationNotice} of=${downloads} />
    <${QueryView} of=${listing} show=${show} />
  <//>`;
}
