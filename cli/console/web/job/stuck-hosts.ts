import type { QueueState } from "../../../../crawler-pod/reports/load.ts";
import { Card, type Column, MutationNotice, Table } from "../ui/components.ts";
import { count, duration } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useMutation } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";

function within(time: number): string {
  return `in ${duration(time - Date.now())}`;
}

export function StuckHosts({ name, job: { load } }: TabProps): View {
  const mutation = useMutation();
  const probe = ({ host }: QueueState): void =>
    mutation.run(() => call(jobPath(name, "probe"), { host }).then(() => `${host} is tried again now.`));
  const giveUp = ({ host, queued }: QueueState): void => {
    if (confirm(`Give up ${host}? Its ${count(queued)} URIs will be logged as failed.`))
      mutation.run(() => call(jobPath(name, "give-up"), { host }).then(() => `Gave up ${host}.`));
  };
  const columns: Column<QueueState>[] = [
    { title: "Host", kind: "text", cell: ({ host, backOff }) => html`${host}<small>${backOff}</small>` },
    { title: "Queued", kind: "number", cell: ({ queued }) => count(queued) },
    { title: "Parked for", kind: "number", cell: ({ parked }) => (parked ? duration(Date.now() - parked.since) : "-") },
    { title: "Next try", kind: "number", cell: ({ notBefore }) => within(notBefore) },
    {
      title: "Given up",
      kind: "number",
      cell: ({ parked, notBefore }) => (parked?.giveUpAt ? within(Math.max(notBefore, parked.giveUpAt)) : "-"),
    },
    {
      title: "",
      kind: "number",
      cell: (row) =>
        html`<button onClick=${() => probe(row)}>Probe now</button>${" "}
          <button class="danger" onClick=${() => giveUp(row)}>Give up</button>`,
    },
  ];
  const tools = load?.parked ? html`<span class="muted">${count(load.parked)} parked</span>` : undefined;
  return html`<${Card} title="Stuck hosts" tools=${tools}>
    <${MutationNotice} of=${mutation} />
    <${Table} columns=${columns} rows=${load?.stuck ?? []} empty="No host is waiting after a failure." />
  <//>`;
}
