import type { Missing } from "../../../replay/missing-list.ts";
import type { ReplayView } from "../../work/replay-window.ts";
import { Card, type Column, MutationNotice, onSubmit, Table } from "../ui/components.ts";
import { count, counted, when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useMutation, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { type Patcher, usePatcher } from "./patch.ts";

const POLL_MS = 700;

export interface Replayer {
  /** With `at`, the site is shown as it was at that time. */
  show: (url: string, at?: string) => void;
  busy: boolean;
  view: View;
}

function missingView({ isOpen, at, served, missing, missingCount, overflowed }: ReplayView, patcher: Patcher): View {
  if (served === undefined) return null;
  const patchOne = (list: string): void => patcher.offer({ what: `Fetches ${list}.`, target: { kind: "urls", list } });
  const patchAll = (): void =>
    patcher.offer({ what: "Fetches what the replay has lacked.", target: { kind: "missing" } });
  const columns: Column<Missing>[] = [
    {
      title: "Missing",
      kind: "text",
      cell: ({ url, referrer }) => html`${url}<small>${referrer && `asked for by ${referrer}`}</small>`,
    },
    { title: "Why", kind: "text", cell: ({ reason }) => reason },
    {
      title: "",
      kind: "number",
      cell: ({ url, cause }) =>
        cause !== "method" && html`<button disabled=${patcher.disabled} onClick=${() => patchOne(url)}>Patch…</button>`,
    },
  ];
  const sentences = [
    isOpen ? `The browser is open${at ? `, at ${when(at)}` : ""}.` : "The browser is closed.",
    `${counted(served, "request")} answered from the archive.`,
    missingCount > 0 ? `${overflowed ? "Over " : ""}${counted(missingCount, "URL")} missing.` : "Nothing is missing.",
    missingCount > missing.length && `The last ${count(missing.length)} are listed.`,
  ];
  return html`<footer>
      <span role="status">${sentences.filter(Boolean).join(" ")}</span>
      ${missingCount > 0 && html`<button disabled=${patcher.disabled} onClick=${patchAll}>Patch all missing…</button>`}
    </footer>
    ${missing.length > 0 && html`<div class="tall"><${Table} columns=${columns} rows=${missing} stacks /></div>`}`;
}

/** `onPatched` is called when a patch has added to the archive. */
export function useReplayer(props: TabProps, onPatched: () => void): Replayer {
  const { name } = props;
  const query = useQuery<ReplayView>(jobPath(name, "replay"), ({ isOpen }) => (isOpen ? POLL_MS : 0));
  const mutation = useMutation(query.reload);
  const patcher = usePatcher(props, () => [query.reload, onPatched].forEach((reload) => reload()));
  const post = (route: string, input: object): void => {
    scrollTo({ top: 0 });
    mutation.run(() => call(jobPath(name, route), input).then(() => ""));
  };
  const show: Replayer["show"] = (url, at) => post("replay", { url, at });
  const open = onSubmit(({ url = "", at }) => show(url, at ? new Date(at).toISOString() : undefined));
  const { data, error = data?.failure } = query;
  const tools =
    data?.isOpen &&
    html`<button disabled=${mutation.busy} onClick=${() => post("replay/close", {})}>Close the browser</button>`;
  const view = html`${patcher.view}
    <${Card} title="Replay" tools=${tools}>
      <p class="muted">
        Opens the archived site in a browser window of its own, which cannot reach the live web. What its pages lack is
        listed here as you browse.
      </p>
      <form class="tools" onSubmit=${open}>
        <input
          class="grow"
          name="url"
          aria-label="URL to replay"
          placeholder="A URL, or nothing to begin at the seeds"
        />
        <label class="check muted" title="Empty for the newest captures"
          >As of<input type="datetime-local" name="at"
        /></label>
        <button class="primary" disabled=${mutation.busy}>${mutation.busy ? "Wait…" : "Open the replay"}</button>
      </form>
      <${MutationNotice} of=${mutation} />
      ${error && html`<p class="notice bad" role="alert">${error}</p>`} ${data && missingView(data, patcher)}
    <//>`;
  return { show, busy: mutation.busy, view };
}
