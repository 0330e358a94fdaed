import { useEffect } from "preact/hooks";
import type { TaskState } from "../../work/task.ts";
import { html, type View } from "./html.ts";
import { call, jobPath, type Mutation, useMutation, useQuery } from "./requests.ts";
import type { TabProps } from "./tab-props.ts";

const POLL_MS = 400;

/** Long work that the console does for a job. */
export interface RemoteTask<T> {
  /** Unset until the console has answered. */
  state?: TaskState<T>;
  /** Why the console has not answered, or has refused to start or stop it. */
  error?: string;
  busy: boolean;
  start: (input?: object) => void;
  reset: () => void;
  reload: () => void;
}

export function useTask<T>({ name, job }: TabProps, route: string): RemoteTask<T> {
  const query = useQuery<TaskState<T>>(jobPath(name, route), ({ kind }) => (kind === "running" ? POLL_MS : 0));
  const mutation: Mutation = useMutation(query.reload);
  // Its result may be outdated now.
  useEffect(query.reload, [job.phase, job.status.progress?.downloaded]);
  const post = (path: string, input: object): void =>
    mutation.run(() => call(jobPath(name, path), input).then(() => ""));
  return {
    state: query.data,
    error: mutation.outcome?.failed ? mutation.outcome.text : query.error,
    busy: mutation.busy || query.data?.kind === "running",
    start: (input = {}) => post(route, input),
    reset: () => post(`${route}/reset`, {}),
    reload: query.reload,
  };
}

/** Shows its progress, its failure or its result. With `stop`, it has a button of that name while it runs. */
export function TaskView<T>({
  of: { state, error, reset },
  stop,
  show,
}: {
  of: RemoteTask<T>;
  stop?: string;
  show: (result: T, done: { time: string; outdated: boolean }) => View;
}): View {
  const failure = error ?? (state?.kind === "failed" ? state.message : undefined);
  return html`${failure && html`<p class="notice bad" role="alert">${failure}</p>`}
  ${
    state?.kind === "running" &&
    html`<div class="working" role="status">
      <progress key=${state.share === undefined} value=${state.share} aria-label="Progress of the work"></progress>
      <span class="muted">${state.text}…</span>
      ${stop && html`<button onClick=${reset}>${stop}</button>`}
    </div>`
  }
  ${state?.kind === "done" && show(state.result, state)}`;
}
