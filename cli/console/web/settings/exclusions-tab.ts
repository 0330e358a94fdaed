import { useState } from "preact/hooks";
import type { AddedExclusion, Exclusion, ExclusionPreview } from "../../../job/exclusions.ts";
import type { EditOutcome } from "../../../job/settings-edit.ts";
import { Card, type Column, MutationNotice, onSubmit, QueryView, Table } from "../ui/components.ts";
import { count, counted } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useMutation, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { keepingAdvice, OUTCOMES } from "./edit-outcome.ts";

function firstOf(lines: string[], all: number): string {
  return [...lines, ...(all > lines.length ? [`and ${count(all - lines.length)} more`] : [])].join("\n");
}

function previewView({
  meaning,
  queued,
  examples,
  hosts,
  hostCount,
  seeds,
  seedCount,
  exists,
}: ExclusionPreview): View {
  const byHost = hosts.map((row) => `${row.host}: ${count(row.queued)}`);
  return html`<p class="crawled">
      The rule rejects ${meaning}. ${exists && "The job has it already. "}
      ${queued > 0 ? html`<b>${counted(queued, "queued URI")} would go.</b>` : "No queued URI matches, so it only keeps out links that are found from now on."}
    </p>
    ${
      queued > 0 &&
      html`<div class="columns">
        <pre>${firstOf(examples, queued)}</pre>
        <pre>${firstOf(byHost, hostCount)}</pre>
      </div>`
    }
    ${seedCount > 0 && html`<p class="notice warn">It also rejects ${counted(seedCount, "seed")}:${"\n"}${firstOf(seeds, seedCount)}</p>`}`;
}

function NewExclusion({ name, job, onAdded }: TabProps & { onAdded: () => void }): View {
  const [pattern, setPattern] = useState("");
  const [previewed, setPreviewed] = useState<{ pattern: string; preview: ExclusionPreview }>();
  const mutation = useMutation(onAdded);
  // So that what is added is what has been seen.
  const preview = previewed?.pattern === pattern ? previewed.preview : undefined;
  const look = onSubmit(() =>
    mutation.run(async () => {
      setPreviewed({ pattern, preview: await call(jobPath(name, "exclusions/preview", { pattern })) });
      return "";
    }),
  );
  const add = (): void =>
    mutation.run(async () => {
      const { added, outcome, dropped } = await call<AddedExclusion>(jobPath(name, "exclusions"), { pattern });
      setPattern("");
      setPreviewed(undefined);
      const effect = outcome === "InUse" ? `Dropped ${counted(dropped, "queued URI")}.` : OUTCOMES[outcome];
      return `${added ? "Added the exclusion." : "The job had that exclusion already."} ${effect}`;
    });
  return html`<${Card} title="Exclude URIs">
    <p class="muted">
      An exclusion keeps URIs out of the crawl from now on, and drops those that are queued. What is archived stays.
    </p>
    <form class="tools" onSubmit=${look}>
      <input
        class="grow"
        aria-label="Pattern"
        placeholder="A part of a URL such as /calendar/, a URL, or a regular expression"
        value=${pattern}
        onInput=${({ currentTarget }: Event) => setPattern((currentTarget as HTMLInputElement).value)}
        required
      />
      <button disabled=${mutation.busy || job.isCopy}>${mutation.busy ? "Wait…" : "Preview"}</button>
    </form>
    ${job.isCopy && html`<p class="notice quiet">This folder is a copy, in which nothing is crawled.</p>`}
    <${MutationNotice} of=${mutation} />
    ${
      preview &&
      html`${previewView(preview)}
        <footer>
          <span class="muted">${keepingAdvice(job.inCluster)}</span>
          <button class="primary" disabled=${mutation.busy} onClick=${add}>Add the exclusion</button>
        </footer>`
    }
  <//>`;
}

export function ExclusionsTab(props: TabProps): View {
  const { name, job } = props;
  const exclusions = useQuery<Exclusion[]>(jobPath(name, "exclusions"));
  const removal = useMutation(exclusions.reload);
  const remove = (exclusion: Exclusion): void =>
    removal.run(async () => {
      // A rule's name is its place in the list, which another's edit can change.
      const pattern = exclusion.pattern ?? exclusion.name;
      const { outcome } = await call<{ outcome: EditOutcome }>(jobPath(name, "exclusions/remove"), { pattern });
      const effect = outcome === "InUse" ? "Such links are followed again." : OUTCOMES[outcome];
      return `Removed the exclusion. ${effect} “Patch URLs” under Gaps fetches URIs that were dropped.`;
    });
  const columns: Column<Exclusion>[] = [
    {
      title: "Rejects",
      kind: "text",
      cell: ({ pattern, rule }) => html`<code>${pattern ?? JSON.stringify(rule)}</code>`,
    },
    { title: "Setting", cell: (exclusion) => exclusion.name },
    {
      title: "",
      kind: "number",
      cell: (exclusion) =>
        exclusion.inherited
          ? html`<span class="muted">From its profile or base job</span>`
          : html`<button disabled=${removal.busy || job.isCopy} onClick=${() => remove(exclusion)}>Remove</button>`,
    },
  ];
  return html`<${NewExclusion} ...${props} onAdded=${exclusions.reload} />
    <${Card} title="Exclusions">
      <${MutationNotice} of=${removal} />
      <${QueryView}
        of=${exclusions}
        show=${(rows: Exclusion[]) => html`<${Table} columns=${columns} rows=${rows} empty="None." stacks />`}
      />
    <//>`;
}
