import type { Damage, MissingOriginals, Verification } from "../../../verify/verification.ts";
import { Card, type Column, Table } from "../ui/components.ts";
import { count, counted, size, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { TaskView, useTask } from "../ui/tasks.ts";

const COLUMNS: Column<Damage>[] = [
  { title: "File", kind: "text", cell: ({ file, crawl }) => html`${file}<small>${crawl && `of ${crawl}`}</small>` },
  { title: "Offset", kind: "number", cell: ({ offset }) => offset ?? "–" },
  { title: "Damage", kind: "text", cell: ({ message }) => message },
];

function missingOriginalsView({ count: revisits, crawls }: MissingOriginals): View {
  if (revisits === 0) return null;
  const source = crawls.length > 0 ? `the crawl ${crawls.join(" or ")}, which was not found` : "other archives";
  return html`<p class="notice warn">The originals of ${counted(revisits, "revisit")} are in ${source}.</p>`;
}

function verificationView(result: Verification, done: { time: string; outdated: boolean }): View {
  const { counts, damage, damageTotal, earlierCrawls, missingOriginals, notes } = result;
  const read = `Read ${counted(counts.records, "record")} in ${counted(counts.files, "file")} (${size(counts.bytes)})`;
  return html`<p class="notice ${damageTotal > 0 ? "bad" : "good"}" role="status">
      ${damageTotal > 0 ? `Damaged: ${counted(damageTotal, "finding")}.` : "No damage."}
    </p>
    <p>${read}, and compared ${counted(counts.checksums, "checksum")}, on ${when(done.time)}.</p>
    ${done.outdated && html`<p class="muted">The crawl has gone on since.</p>`}
    ${damage.length > 0 && html`<${Table} columns=${COLUMNS} rows=${damage} stacks />`}
    ${damageTotal > damage.length && html`<p class="muted">The first ${count(damage.length)} are listed.</p>`}
    ${earlierCrawls.map(({ name, revisits }) => html`<p>Keep ${name} too: it has the originals of ${counted(revisits, "revisit")}.</p>`)}
    ${missingOriginalsView(missingOriginals)} ${notes.map((note) => html`<p class="notice quiet">${note}</p>`)}`;
}

export function VerifyTab(props: TabProps): View {
  const task = useTask<Verification>(props, "verify");
  const tools = html`<button class="primary" disabled=${task.busy} onClick=${() => task.start()}>Verify</button>`;
  return html`<${Card} title="Verification" tools=${tools}>
    <p class="muted">Reads every record, and checks it against its digests, its index, the log and the checksums.</p>
    <${TaskView} of=${task} stop="Cancel" show=${verificationView} />
  <//>`;
}
