import { useEffect } from "preact/hooks";
import type { Cause } from "../../../../crawler-pod/gaps/gap.ts";
import type { CauseOfGaps, FoundGaps, GapExample } from "../../work/find-gaps.ts";
import { Card, type Column, hasEnded, Table } from "../ui/components.ts";
import { startDownload } from "../ui/download.ts";
import { count, counted, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { TaskView, useTask } from "../ui/tasks.ts";
import { mendView, type Patcher, usePatcher } from "./patch.ts";

type Group = CauseOfGaps["groups"][number];

const TITLES: Record<Cause, string> = {
  error: "Errors",
  "robots.txt": "Forbidden by robots.txt",
  scope: "Out of scope",
  quota: "Over a quota",
  limit: "Stopped by a limit",
  trap: "Cut as a trap",
};

function exampleView({ url, via, role }: GapExample): View {
  return html`${url}<small
      >${via ? `${role === "embed" ? "needed by" : "from"} ${via}` : role === "seed" && "a seed"}</small
    >`;
}

function examplesView({ example, examples, uris }: Group): View {
  const others = examples.filter(({ url }) => url !== example.url);
  const label =
    others.length < uris - 1
      ? `${count(others.length)} of the ${count(uris - 1)} others`
      : counted(others.length, "other");
  return html`${exampleView(example)}
  ${
    others.length > 0 &&
    html`<details>
      <summary>${label}</summary>
      ${others.map((one) => html`<p>${exampleView(one)}</p>`)}
    </details>`
  }`;
}

function causeCard(name: string, { cause, uris, groups, groupCount }: CauseOfGaps, patcher: Patcher): View {
  const patch = ({ host, reason, mend, uris }: Group): void =>
    patcher.offer({
      what: `Fetches ${counted(uris, "URI")} of ${host} (${reason}).`,
      target: { kind: "group", host, reason, mend },
      mend,
    });
  const columns: Column<Group>[] = [
    { title: "Host", kind: "text", cell: ({ host, reason }) => html`${host}<small>${reason}</small>` },
    { title: "URIs", kind: "number", cell: (group) => count(group.uris) },
    { title: "Pages affected", kind: "number", cell: ({ pages }) => count(pages) },
    { title: "Example", kind: "text", cell: examplesView },
    { title: "Mend with", kind: "text", cell: ({ mend }) => mendView(name, mend) },
    {
      title: "",
      kind: "number",
      cell: (group) => html`<button disabled=${patcher.disabled} onClick=${() => patch(group)}>Patch…</button>`,
    },
  ];
  return html`<${Card}
    key=${cause}
    title=${TITLES[cause]}
    tools=${html`<span class="muted">${counted(uris, "URI")}</span>`}
  >
    <div class="gaps"><${Table} columns=${columns} rows=${groups} stacks /></div>
    ${groupCount > groups.length && html`<p class="muted">The whole list has ${counted(groupCount - groups.length, "more group")}.</p>`}
  <//>`;
}

export function GapsTab(props: TabProps): View {
  const { name, job } = props;
  const gaps = useTask<FoundGaps>(props, "gaps");
  const patcher = usePatcher(props, gaps.start);
  useEffect(gaps.start, [hasEnded(job.phase)]);
  const found = gaps.state?.kind === "done" ? gaps.state.result : undefined;

  const show = ({ uris, pages, pagesAtLeast, notes }: FoundGaps, done: { time: string; outdated: boolean }): View =>
    html`<p class="headline">
        ${uris === 0 ? "No gaps" : `${counted(uris, "gap")}, affecting ${pagesAtLeast ? "at least " : ""}${counted(pages, "page")}`}
      </p>
      ${notes.map((note) => html`<p class="notice quiet">${note}</p>`)}
      ${done.outdated && html`<p class="muted">As of ${when(done.time)}. The crawl has gone on since.</p>`}`;
  const isOld =
    gaps.state?.kind === "failed" ||
    gaps.state?.kind === "idle" ||
    (gaps.state?.kind === "done" && gaps.state.outdated);
  const patchAll = (): void =>
    patcher.offer({ what: "Fetches every gap that could end better now.", target: { kind: "gaps" } });
  const patchUrls = (): void =>
    patcher.offer({ what: "Fetches the URLs that you give.", target: { kind: "urls", list: "" } });
  const tools = html`<div class="tools">
    ${isOld && html`<button onClick=${() => gaps.start()}>Look again</button>`}
    <button disabled=${gaps.busy} onClick=${() => gaps.start({ replay: true })}>Check by replay</button>
    <button disabled=${!found?.uris} onClick=${() => startDownload(jobPath(name, "gaps.txt"))}>
      Download the list
    </button>
    <button disabled=${patcher.disabled} onClick=${patchUrls}>Patch URLs…</button>
    <button class="primary" disabled=${patcher.disabled || !found?.uris} onClick=${patchAll}>Patch all…</button>
  </div>`;
  return html`${patcher.view}
    <${Card} title="Gaps" tools=${tools}>
      <${TaskView} of=${gaps} stop="Stop" show=${show} />
      <p class="muted">
        A gap is something that a replay would lack: a page that failed, an image or a script that is not archived, a
        body that was cut. A check by replay opens a sample of the pages, and adds what their scripts ask for in
        vain.${" "}
        ${job.isCopy ? "This folder is a copy, so only the job itself can be patched." : "A patch fetches a gap into this crawl, also after the crawl has ended."}
      </p>
    <//>
    ${found?.causes.map((cause) => causeCard(name, cause, patcher))}`;
}
