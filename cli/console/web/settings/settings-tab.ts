import { useState } from "preact/hooks";
import type { JobSettings, ReplacedSettings } from "../../../control/job-settings.ts";
import { Card, Empty, MutationNotice, onSubmit, QueryView } from "../ui/components.ts";
import { html, type View } from "../ui/html.ts";
import { call, CallError, jobPath, useMutation, useQuery } from "../ui/requests.ts";
import type { TabProps } from "../ui/tab-props.ts";
import { keepingAdvice, OUTCOMES } from "./edit-outcome.ts";

const MIN_ROWS = 12;
const CONFLICT =
  "Nothing was saved: someone has changed the settings since you began. " +
  "Copy what you have typed, press “Discard my edit” to see theirs, and make your edit again.";

/** An edit that is not saved, with the version that it began from. */
type Draft = Pick<JobSettings, "own" | "version">;

/** By job, so that a look at another tab loses no typing. */
const drafts = new Map<string, Draft | undefined>();

function Editor({ name, job, saved, reload }: TabProps & { saved: JobSettings; reload: () => void }): View {
  const [draft, showDraft] = useState(drafts.get(name));
  const setDraft = (next?: Draft): void => {
    drafts.set(name, next);
    showDraft(next);
  };
  const mutation = useMutation(reload);
  const { own, version } = draft ?? saved;
  const save = onSubmit(() =>
    mutation.run(async () => {
      try {
        const { outcome, warnings } = await call<ReplacedSettings>(jobPath(name, "settings"), { own, version });
        setDraft(undefined);
        return [outcome ? `Saved. ${OUTCOMES[outcome]}` : "Nothing has changed.", ...warnings].join("\n");
      } catch (error) {
        const reason = error instanceof CallError ? error.reason : undefined;
        // That edit is saved, though the crawl does not use it.
        if (reason === "EditRefused") setDraft(undefined);
        throw reason === "Conflict" ? new Error(CONFLICT) : error;
      }
    }),
  );
  const discard = (): void =>
    mutation.run(() => {
      setDraft(undefined);
      return Promise.resolve("");
    });
  const mistakes = mutation.outcome?.failed ? mutation.outcome.text : "";
  const wrong = new Set(Array.from(mistakes.matchAll(/^line (\d+)/gm), ([, line]) => Number(line)));
  const lines = own.split("\n").map((_, index) => index + 1);
  return html`<form class="stack" onSubmit=${save}>
    <div class="editor">
      <div aria-hidden="true">
        ${lines.map((line) => html`<div class=${wrong.has(line) ? "bad" : ""}>${line}</div>`)}
      </div>
      <textarea
        aria-label="Settings, as YAML"
        rows=${Math.max(MIN_ROWS, lines.length + 1)}
        wrap="off"
        spellcheck=${false}
        placeholder=${"limits:\n  documents: 100000"}
        readonly=${!saved.editable}
        value=${own}
        onInput=${({ currentTarget }: Event) => setDraft({ version, own: (currentTarget as HTMLTextAreaElement).value })}
      ></textarea>
    </div>
    <${MutationNotice} of=${mutation} />
    <p class="muted">
      ${saved.editable ? keepingAdvice(job.inCluster) : "This folder is a copy, so its settings can only be read."}
    </p>
    <div class="tools">
      <button class="primary" disabled=${!draft || mutation.busy}>${mutation.busy ? "Wait…" : "Save"}</button>
      <button type="button" disabled=${!draft || mutation.busy} onClick=${discard}>Discard my edit</button>
    </div>
  </form>`;
}

function effectiveView({ effective, profileAsOfNow }: JobSettings): View {
  if (effective === undefined) return html`<${Empty}>They have a mistake, which the job's status names.<//>`;
  return html`<p class="muted">
      The job's own, over those of its profile${profileAsOfNow && " as that is now"} and the defaults. To change one,
      write it into the job's own.
    </p>
    <pre>${effective}</pre>`;
}

export function SettingsTab(props: TabProps): View {
  const settings = useQuery<JobSettings>(jobPath(props.name, "settings"));
  const show = (saved: JobSettings): View =>
    html`<div class="columns ragged">
      <${Card} title="The job's own settings"><${Editor} ...${props} saved=${saved} reload=${settings.reload} /><//>
      <${Card} title="Settings in effect">${effectiveView(saved)}<//>
    </div>`;
  return html`<${QueryView} of=${settings} show=${show} />`;
}
