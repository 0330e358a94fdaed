import type { Note } from "../../../job/job.ts";
import { QueryView, Card, Empty, onSubmit, MutationNotice } from "../ui/components.ts";
import { when } from "../ui/format.ts";
import { html, type View } from "../ui/html.ts";
import { call, jobPath, useQuery, useMutation } from "../ui/requests.ts";

function noteList(empty: string): (notes: Note[]) => View {
  return (notes) =>
    notes.length === 0
      ? html`<${Empty}>${empty}<//>`
      : html`<ul class="notes">
          ${notes.toReversed().map(({ time, text }) => html`<li>${time && html`<small>${when(time)}</small>`}${text}</li>`)}
        </ul>`;
}

export function Alerts({ name }: { name: string }): View {
  return html`<${Card} title="Alerts"
    ><${QueryView} of=${useQuery(jobPath(name, "alerts"), 10_000)} show=${noteList("Nothing has gone wrong.")}
  /><//>`;
}

export function Journal({ name }: { name: string }): View {
  const notes = useQuery(jobPath(name, "journal"), 10_000);
  const mutation = useMutation(notes.reload);
  const add = onSubmit((fields, form) =>
    mutation.run(async () => {
      await call(jobPath(name, "journal"), fields);
      form.reset();
      return "";
    }),
  );
  return html`<${Card} title="Journal">
    <form class="tools" onSubmit=${add}>
      <input class="grow" name="text" aria-label="Note" placeholder="What was done, and why" required /><button
        disabled=${mutation.busy}
      >
        Add note
      </button>
    </form>
    <${MutationNotice} of=${mutation} />
    <${QueryView} of=${notes} show=${noteList("No notes yet.")} />
  <//>`;
}
