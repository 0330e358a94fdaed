import type { ComponentChildren } from "preact";
import type { JobSummary } from "../../../job/overview.ts";
import { count } from "./format.ts";
import { html, type View } from "./html.ts";
import type { Mutation, QueryState } from "./requests.ts";

const PAGE_ROWS = 50;

interface Children {
  children?: ComponentChildren;
}

export interface Column<T> {
  title: ComponentChildren;
  cell: (row: T) => ComponentChildren;
  /** "number" aligns it right, and "text" lets crawled text wrap anywhere. */
  kind?: "number" | "text";
}

export function jobLink(name: string, tab = ""): string {
  return `#/jobs/${encodeURIComponent(name)}/${tab}`;
}

export function hasEnded(phase: string): boolean {
  return ["Succeeded", "Stopped", "Failed"].includes(phase);
}

/** A form's handler that gets its fields by name. */
export function onSubmit(use: (fields: Record<string, string>, form: HTMLFormElement) => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    use(Object.fromEntries(new FormData(form)) as Record<string, string>, form);
  };
}

export function Phase({ job: { phase, troubled } }: { job: JobSummary }): View {
  const tone =
    phase === "Failed"
      ? "bad"
      : troubled
        ? "warn"
        : phase === "Succeeded"
          ? "good"
          : /^(Paus|Stop)/.test(phase)
            ? "quiet"
            : "active";
  return html`<span class="badge ${tone}">${phase}</span>`;
}

export function ProgressBar({ job: { status } }: { job: JobSummary }): View {
  const { discovered = 0, queued = 0 } = status.progress ?? {};
  const percent = Math.floor(discovered && 100 * (1 - queued / discovered));
  return html`<div
    class="progress"
    title="${count(discovered - queued)} of ${count(discovered)} discovered URIs are done"
  >
    <progress max="100" value=${percent} aria-label="Progress"></progress><span>${percent}%</span>
  </div>`;
}

export function Card({ title, tools, children }: Children & { title: string; tools?: ComponentChildren }): View {
  return html`<section class="card" aria-label=${title}>
    <header>
      <h2>${title}</h2>
      ${tools}
    </header>
    ${children}
  </section>`;
}

export function Empty({ children }: Children): View {
  return html`<p class="empty">${children}</p>`;
}

/** With `stacks`, the cells of a row stand under each other on a narrow screen, so that its buttons stay in sight. */
export function Table<T>({
  columns,
  rows,
  empty,
  stacks,
}: {
  columns: Column<T>[];
  rows: T[];
  empty: string;
  stacks?: boolean;
}): View {
  if (rows.length === 0) return html`<${Empty}>${empty}<//>`;
  return html`<div class="scroll ${stacks ? "stacks" : ""}">
    <table>
      <thead>
        <tr>
          ${columns.map(({ title, kind }) => html`<th class=${kind}>${title}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>
              ${columns.map(({ title, cell, kind }) => html`<td class=${kind} data-title=${stacks && title ? title : undefined}>${cell(row)}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

export function Pager({
  offset,
  total,
  onTurn,
}: {
  offset: number;
  total: number;
  onTurn: (offset: number) => void;
}): View {
  if (total === 0) return null;
  return html`<footer>
    <span class="muted">${count(offset + 1)} to ${count(Math.min(total, offset + PAGE_ROWS))} of ${count(total)}</span>
    <div class="tools">
      <button disabled=${offset === 0} onClick=${() => onTurn(offset - PAGE_ROWS)}>Previous</button>
      <button disabled=${offset + PAGE_ROWS >= total} onClick=${() => onTurn(offset + PAGE_ROWS)}>Next</button>
    </div>
  </footer>`;
}

/** Shows an answer once it is there, and any failure above it. */
export function QueryView<T>({
  of: { data, error, busy },
  show,
}: {
  of: QueryState<T>;
  show: (data: T) => View;
}): View {
  return html`${error && html`<p class="notice bad" role="alert">${error}</p>`}
    <div aria-busy=${busy}>${data === undefined ? !error && html`<${Empty}>Loading…<//>` : show(data)}</div>`;
}

export function MutationNotice({ of: { outcome } }: { of: Mutation }): View {
  return outcome?.text
    ? html`<p class="notice ${outcome.failed ? "bad" : "good"}" role=${outcome.failed ? "alert" : "status"}>
        ${outcome.text}
      </p>`
    : null;
}

export function options(names: string[]): View[] {
  return names.map((name) => html`<option>${name}</option>`);
}

export function textLines(all: string[]): View {
  return all.length > 0 ? html`<pre>${all.join("\n")}</pre>` : html`<${Empty}>No lines.<//>`;
}
