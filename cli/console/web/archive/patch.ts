import { useEffect, useRef, useState } from "preact/hooks";
import type { Diagnosis } from "../../../../crawler-pod/gaps/gap.ts";
import type { PatchTarget } from "../../routes/gap-routes.ts";
import type { PatchResult } from "../../work/run-patch.ts";
import { Card, type Column, jobLink, MutationNotice, onSubmit, Table } from "../ui/components.ts";
import { count, counted } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useMutation } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { TaskView, useTask } from "../ui/tasks.ts";

/** By the command's flags, which the report of gaps names. */
const PASSES = [
  { field: "ignoreRobots", flag: "--ignore-robots", label: "Pass robots.txt", hint: "Fetches what the site forbids." },
  { field: "ignoreScope", flag: "--ignore-scope", label: "Pass the scope", hint: "Fetches what the job rules out." },
  {
    field: "followLinks",
    flag: "--follow-links",
    label: "Follow links",
    hint: "The crawl goes on from the links of the patched pages.",
  },
];

const WAITING = {
  paused: "The job is paused. It fetches the patch when it is resumed.",
  notRunning: "The crawl has been interrupted. It fetches the patch first when it goes on.",
};

export interface PatchOffer {
  /** A sentence that says what is fetched. */
  what: string;
  /** With an empty list of URLs, the dialog asks for them. */
  target: PatchTarget;
  /** The report's advice, which may name a flag that the patch needs. */
  mend?: string;
}

export interface Patcher {
  offer: (offer: PatchOffer) => void;
  /** No patch can be asked for now. */
  disabled: boolean;
  /** The dialog, and the card with the patch's progress and outcome. */
  view: View;
}

/** The report's advice, with the console's controls in place of commands. */
export function mendView(name: string, mend: string): View {
  const ways = mend.split(", or ").map((way) => {
    if (!way.startsWith("trawl patch")) return html`<a href=${jobLink(name, "settings")}><code>${way}</code></a>`;
    const pass = PASSES.find(({ flag }) => way.endsWith(flag));
    return pass ? `a patch with “${pass.label}”` : way.endsWith("URL") ? "a patch of this group" : "a patch";
  });
  return html`<span>${ways.flatMap((way, index) => (index > 0 ? [", or ", way] : way))}</span>`;
}

function PatchDialog({
  name,
  offer: { what, target, mend },
  onClose,
}: {
  name: string;
  offer: PatchOffer;
  onClose: () => void;
}): View {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const mutation = useMutation();
  const start = onSubmit(({ list, ...ticked }) =>
    mutation.run(async () => {
      const passes = Object.fromEntries(Object.keys(ticked).map((field) => [field, true]));
      await call(jobPath(name, "patch"), { ...passes, target: list === undefined ? target : { ...target, list } });
      dialog.current?.close();
      return "";
    }),
  );
  const needed = PASSES.find(({ flag }) => mend?.includes(flag));
  return html`<dialog ref=${dialog} onClose=${onClose} aria-label="Patch">
    <form class="card" onSubmit=${start}>
      <h2>Patch</h2>
      <p class="crawled">${what} Embeds come too, and nothing that is archived well is fetched again.</p>
      ${
        target.kind === "urls" &&
        !target.list &&
        html`<textarea name="list" rows="5" aria-label="URLs to patch" placeholder="One on each line" required />`
      }
      ${needed && html`<p class="notice warn">These are fetched only with “${needed.label}”.</p>`}
      ${PASSES.map(
        ({ field, label, hint }) =>
          html`<label class="check"
            ><input type="checkbox" name=${field} /><span>${label}<small>${hint}</small></span></label
          >`,
      )}
      <p class="muted">The patch goes into the job's journal, with every box that you tick.</p>
      <${MutationNotice} of=${mutation} />
      <footer>
        <button type="button" onClick=${() => dialog.current?.close()}>Cancel</button>
        <button class="primary" disabled=${mutation.busy}>Start the patch</button>
      </footer>
    </form>
  </dialog>`;
}

function outcomeView(name: string, { standing, fetched, failed, archived, failures, unmet }: PatchResult): View {
  if (standing !== "done") return html`<p class="notice warn" role="status">${WAITING[standing]}</p>`;
  const columns: Column<Diagnosis & { url: string }>[] = [
    { title: "Still missing", kind: "text", cell: ({ url }) => url },
    { title: "Why", kind: "text", cell: ({ cause, reason }) => (cause === "error" ? reason : `${cause}: ${reason}`) },
    { title: "Mend with", kind: "text", cell: ({ mend }) => mendView(name, mend) },
  ];
  const isIdle = fetched + failed + unmet.length === 0;
  const sentences = [
    isIdle ? "The patch had nothing to fetch." : `Patched: ${count(fetched)} archived, ${count(failed)} failed.`,
    archived > 0 && `Archived well already: ${counted(archived, "URL")}.`,
    isIdle && archived === 0 && "What robots.txt or the scope keeps out is fetched only with its box ticked.",
    failed > failures.length && `The first ${count(failures.length)} are listed.`,
  ].filter(Boolean);
  const lines = [sentences.join(" "), ...unmet.map((url) => `${url} was not fetched.`)];
  const tone = failed + unmet.length > 0 ? "warn" : isIdle ? "quiet" : "good";
  return html`<p class="notice ${tone}" role="status">${lines.join("\n")}</p>
    ${failures.length > 0 && html`<div class="tall"><${Table} columns=${columns} rows=${failures} /></div>`}`;
}

/** `onEnd` is called when a patch that was seen under way has ended. */
export function usePatcher(props: TabProps, onEnd: () => void): Patcher {
  const { name, job, reloadJob } = props;
  const [offer, setOffer] = useState<PatchOffer>();
  const task = useTask<PatchResult>(props, "patch");
  const { state } = task;
  const step =
    state?.kind === "running" ? state.text.replace(/[\d,]/g, "") : state?.kind === "done" ? state.time : state?.kind;
  const seen = useRef(step);
  useEffect(() => {
    if (seen.current !== undefined) reloadJob();
    if (seen.current !== undefined && state?.kind === "done") onEnd();
    seen.current = step;
  }, [step]);
  // Its card is at the top, and the button may have been far below.
  useEffect(() => void (task.busy && scrollTo({ top: 0 })), [task.busy]);
  const close = (): void => {
    setOffer(undefined);
    task.reload();
  };
  const tools = !task.busy && html`<button onClick=${task.reset}>Dismiss</button>`;
  const view = html`${offer && html`<${PatchDialog} name=${name} offer=${offer} onClose=${close} />`}
  ${
    state &&
    state.kind !== "idle" &&
    html`<${Card} title="Patch" tools=${tools}>
      <${TaskView} of=${task} show=${(result: PatchResult) => outcomeView(name, result)} />
    <//>`
  }`;
  return { offer: setOffer, disabled: task.busy || job.isCopy, view };
}
