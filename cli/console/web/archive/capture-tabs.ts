import { useState } from "preact/hooks";
import type { CaptureListing, ListedCapture } from "../../routes/archive-routes.ts";
import { Card, type Column, MutationNotice, onSubmit, QueryView, Table } from "../ui/components.ts";
import { DownloadButton } from "../ui/download.ts";
import { size, statusTone, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath, type Mutation, useMutation, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { type Replayer, useReplayer } from "./replay.ts";

interface ListKind {
  title: "Pages" | "Captures";
  placeholder: string;
  columns: (name: string, replayer: Replayer, downloads: Mutation) => Column<ListedCapture>[];
}

function replayButton({ show, busy }: Replayer, url: string, at?: string): View {
  return /^https?:/.test(url) ? html`<button disabled=${busy} onClick=${() => show(url, at)}>Replay</button>` : null;
}

function pageView(name: string, { url, title, screenshot }: ListedCapture): View {
  const label = title ? html`${title}<small>${url}</small>` : html`${url}`;
  if (!screenshot) return label;
  const path = `api/${jobPath(name, "screenshot", { url })}`;
  return html`<div class="pictured">
    <a href=${path} target="_blank" rel="noopener"><img src=${path} alt="Screenshot" loading="lazy" /></a>
    <div>${label}</div>
  </div>`;
}

const PAGES: ListKind = {
  title: "Pages",
  placeholder: "A part of the URL",
  columns: (name, replayer) => [
    { title: "Page", kind: "text", cell: (page) => pageView(name, page) },
    { title: "Archived", cell: ({ time }) => when(time) },
    { title: "", kind: "number", cell: ({ url }) => replayButton(replayer, url) },
  ],
};

const CAPTURES: ListKind = {
  title: "Captures",
  placeholder: "How the URLs begin, such as example.org/news/",
  columns: (name, replayer, downloads) => [
    {
      title: "URL",
      kind: "text",
      cell: ({ url, mediaType, revisit, method }) =>
        html`${url}<small
            >${method && `the reply to a ${method}, `}${revisit ? "a revisit of an earlier capture" : mediaType}</small
          >`,
    },
    { title: "Status", cell: ({ status }) => html`<span class="badge ${statusTone(status)}">${status}</span>` },
    { title: "Archived", cell: ({ time }) => when(time) },
    { title: "Stored", kind: "number", cell: ({ length }) => size(length) },
    {
      title: "",
      kind: "number",
      cell: ({ url, key, method, time, shard, filename, offset }) => {
        const ofPost = method && { key: key.slice(0, 1000) };
        const path = (route: string): string =>
          jobPath(name, route, { url, filename, shard: `${shard}`, offset: `${offset}`, ...ofPost });
        return html`<span class="actions">
          ${!method && replayButton(replayer, url, time)}
          <${DownloadButton} path=${path("body")} via=${downloads}>Save body<//>
          <${DownloadButton} path=${path("record")} via=${downloads}>Save record<//>
        </span>`;
      },
    },
  ],
};

function CaptureList({ kind: { title, placeholder, columns }, ...props }: TabProps & { kind: ListKind }): View {
  const { name } = props;
  // An index is read forward only, so the way back is kept here.
  const [{ search, starts }, setPlace] = useState({ search: "", starts: [] as string[] });
  const listing = useQuery<CaptureListing>(jobPath(name, title.toLowerCase(), { search, from: starts.at(-1) ?? "" }));
  const replayer = useReplayer(props, listing.reload);
  const downloads = useMutation();
  const find = onSubmit((fields) => {
    setPlace({ search: fields.search?.trim() ?? "", starts: [] });
    listing.reload();
  });
  const turn = (label: string, to: string[] | false): View =>
    html`<button disabled=${!to || listing.busy} onClick=${() => to && setPlace({ search, starts: to })}>
      ${label}
    </button>`;
  const show = ({ captures, next, notices }: CaptureListing): View =>
    html`${notices.map((notice) => html`<p class="notice quiet">${notice}</p>`)}
      <${Table}
        columns=${columns(name, replayer, downloads)}
        rows=${captures}
        empty=${search ? "None matches." : "None yet."}
        stacks
      />
      ${
        (next !== undefined || starts.length > 0) &&
        html`<footer>
          <span class="muted">Part ${starts.length + 1}, by host and path</span>
          <div class="tools">
            ${turn("Previous", starts.length > 0 && starts.slice(0, -1))}${turn("Next", next !== undefined && [...starts, next])}
          </div>
        </footer>`
      }`;
  return html`${replayer.view}
    <${Card} title=${title}>
      <form class="tools" onSubmit=${find}>
        <input class="grow" name="search" aria-label="Search" placeholder=${placeholder} /><button>Search</button>
      </form>
      <${MutationNotice} of=${downloads} />
      <${QueryView} of=${listing} show=${show} />
    <//>`;
}

export function PagesTab(props: TabProps): View {
  return html`<${CaptureList} ...${props} kind=${PAGES} />`;
}

export function CapturesTab(props: TabProps): View {
  return html`<${CaptureList} ...${props} kind=${CAPTURES} />`;
}
