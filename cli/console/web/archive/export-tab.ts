import type { Listing } from "../../routes/source-routes.ts";
import type { Exported, ExportFormat } from "../../work/job-export.ts";
import { Card, MutationNotice } from "../ui/components.ts";
import { DownloadButton } from "../ui/download.ts";
import { counted, size, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { jobPath, useMutation, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { TaskView, useTask } from "../ui/tasks.ts";

const FORMATS: { format: ExportFormat; label: string; hint: string }[] = [
  { format: "bagit", label: "BagIt", hint: "For preservation: the files as they are, with checksums, in a ZIP" },
  { format: "wacz", label: "WACZ", hint: "For ReplayWeb.page: one file, with a list of pages" },
];

function otherCrawlsView(names: string[]): View {
  if (names.length === 0) return null;
  return html`<details>
    <summary>Add other crawls, such as those that this one was deduplicated against</summary>
    <div class="tall">
      ${names.map((name) => html`<label class="check"><input type="checkbox" name="others" value=${name} />${name}</label>`)}
    </div>
  </details>`;
}

export function ExportTab(props: TabProps): View {
  const { name } = props;
  const task = useTask<Exported>(props, "export");
  const jobs = useQuery<Listing>("jobs").data?.jobs ?? [];
  const download = useMutation();
  const start = (event: Event): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    task.start({ format: form.get("format"), others: form.getAll("others") });
  };
  const show = (result: Exported, done: { time: string; outdated: boolean }): View => {
    const { name: file, length, files, pages, warnings } = result;
    const contents = [counted(files, "file"), pages !== undefined && counted(pages, "page"), size(length)];
    return html`<p class="notice good crawled" role="status">
        ${file} is ready: ${contents.filter(Boolean).join(", ")}.
      </p>
      ${warnings.map((warning) => html`<p class="notice warn crawled">${warning}</p>`)}
      ${done.outdated && html`<p class="muted">As of ${when(done.time)}. The crawl has gone on since.</p>`}
      <${MutationNotice} of=${download} />
      <div class="tools">
        <${DownloadButton} path=${jobPath(name, "export/file", { name: file })} via=${download} />
        <button onClick=${task.reset}>Discard</button>
      </div>`;
  };
  return html`<${Card} title="Export">
    <form class="choices" onSubmit=${start}>
      ${FORMATS.map(
        ({ format, label, hint }, place) =>
          html`<label class="check"
            ><input type="radio" name="format" value=${format} defaultChecked=${place === 0} /><span
              >${label}<small>${hint}</small></span
            ></label
          >`,
      )}
      ${otherCrawlsView(jobs.map((job) => job.name).filter((other) => other !== name))}
      <button class="primary" disabled=${task.busy}>Export</button>
    </form>
    <${TaskView} of=${task} stop="Cancel" show=${show} />
  <//>`;
}
