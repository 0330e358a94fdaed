import { useEffect, useState } from "preact/hooks";
import type { Form } from "../jobs/draft.ts";
import type { Listing } from "../routes/source-routes.ts";
import { Card, Empty, jobLink, onSubmit, MutationNotice } from "./ui/components.ts";
import { html, type View } from "./ui/html.ts";
import { call, useQuery, useMutation } from "./ui/requests.ts";

const TYPING_MS = 250;

interface Draft {
  yaml?: string;
  error?: string;
}

function useDraft(form: Form): Draft {
  const [draft, setDraft] = useState<Draft>({});
  useEffect(() => {
    const cancellation = new AbortController();
    const show = (next: Draft): void => (cancellation.signal.aborted ? undefined : setDraft(next));
    const load = (): void =>
      void call<Draft>("draft", form, cancellation.signal).then(show, (error: Error) => show({ error: error.message }));
    const timer = setTimeout(form.name ? load : () => show({}), TYPING_MS);
    return () => {
      cancellation.abort();
      clearTimeout(timer);
    };
  }, [form]);
  return draft;
}

function startAdvice({ inCluster, canCreate }: Listing, name: string): string {
  if (inCluster) return "Commit it to Git, or start it from here.";
  return canCreate
    ? `It is saved as ${name}.yaml. The crawl goes into ${name}/, and runs on when the console ends.`
    : "This console shows one crawl's folder. A console for the folder above it can start others.";
}

export function NewJob({ job }: { job: string }): View {
  const [form, setForm] = useState<Form>({
    name: "",
    description: "",
    base: job && `job/${job}`,
    seeds: "",
    replicas: "",
    contactUrl: "",
    from: "",
    settings: "",
  });
  const { data: listing } = useQuery<Listing>("jobs");
  const { data: profiles = [] } = useQuery<string[]>("profiles");
  const { yaml, error } = useDraft(form);
  const mutation = useMutation();
  const bind = (name: keyof Form): object => ({
    value: form[name],
    onInput: ({ currentTarget }: Event) =>
      setForm((before) => ({ ...before, [name]: (currentTarget as HTMLInputElement).value })),
  });
  const choices = (label: string, kind: string, names: string[]): View =>
    names.length > 0
      ? html`<optgroup label=${label}>
          ${names.map((name) => html`<option value="${kind}/${name}" selected=${form.base === `${kind}/${name}`}>${name}</option>`)}
        </optgroup>`
      : null;
  const create = async (): Promise<string> => {
    await call("jobs", form);
    location.hash = jobLink(form.name.trim());
    return "";
  };
  const copy = (): void => mutation.run(() => navigator.clipboard.writeText(yaml ?? "").then(() => "Copied."));
  const inherited = form.base ? "as inherited" : "";

  return html`<div class="heading">
      <div>
        <a class="muted" href="#/">Jobs</a>
        <h1>New job</h1>
      </div>
    </div>
    <form class="columns" onSubmit=${onSubmit(() => mutation.run(create))}>
      <${Card} title="What to crawl">
        <div class="fields">
          <label>Name<input ...${bind("name")} placeholder="city-sites" required /></label>
          <label
            >Start from<select ...${bind("base")}>
              <option value="">The defaults</option>
              ${choices("Profiles", "profile", profiles)}${choices("Jobs", "job", listing?.jobs.map(({ name }) => name) ?? [])}
            </select></label
          >
          <label class="wide">Description<input ...${bind("description")} /></label>
          <label class="wide"
            >Seeds, one on each line<textarea
              rows="6"
              ...${bind("seeds")}
              placeholder=${form.base.startsWith("job/") ? inherited : "https://example.org/"}
            ></textarea>
          </label>
          <label
            >Contact page<input ...${bind("contactUrl")} placeholder=${inherited || "https://example.org/crawl"}
          /></label>
          <label>Contact address<input ...${bind("from")} placeholder=${inherited || "crawl@example.org"} /></label>
          <label
            >${listing?.inCluster ? "Pods" : "Processes"}<input
              type="number"
              min="1"
              max="100"
              ...${bind("replicas")}
              placeholder="1"
          /></label>
          <label class="wide"
            >Other settings, as YAML<textarea
              rows="4"
              ...${bind("settings")}
              placeholder="limits: {documents: 100000}"
            ></textarea>
          </label>
        </div>
      <//>
      <${Card}
        title=${listing?.inCluster ? "YAML to commit" : "The job's YAML"}
        tools=${html`<button type="button" disabled=${!yaml} onClick=${copy}>Copy</button>`}
      >
        ${error ? html`<p class="notice warn" role="alert">${error}</p>` : yaml ? html`<pre>${yaml}</pre>` : html`<${Empty}>It appears once the job has a name.<//>`}
        <${MutationNotice} of=${mutation} />
        <footer>
          <span class="muted">${listing && startAdvice(listing, form.name.trim() || "NAME")}</span>
          ${listing?.canCreate && html`<button class="primary" disabled=${!yaml || mutation.busy}>${mutation.busy ? "Wait…" : "Start the job"}</button>`}
        </footer>
      <//>
    </form>`;
}
