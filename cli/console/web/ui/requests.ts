import { useEffect, useState } from "preact/hooks";
import type { Failure } from "../../jobs/failure.ts";

export function jobPath(job: string, route: string, query: Record<string, string> = {}): string {
  return `jobs/${encodeURIComponent(job)}/${route}?${new URLSearchParams(query).toString()}`;
}

/** The console has refused a request, or has failed at it. */
export class CallError extends Error {
  readonly reason: string | undefined;

  constructor({ message, reason }: Failure) {
    super(message);
    this.reason = reason;
  }
}

export async function call<T>(path: string, body?: object, signal?: AbortSignal): Promise<T> {
  const response = await fetch(`api/${path}`, {
    signal,
    ...(body && { method: "POST", body: JSON.stringify(body) }),
  }).catch(() => {
    throw new Error("The console does not answer. Is `trawl console` still running?");
  });
  const answer: unknown = await response.json();
  if (!response.ok) throw new CallError(answer as Failure);
  return answer as T;
}

export interface QueryState<T> {
  /** The last answer, which stays while the next is awaited. */
  data?: T;
  error?: string;
  busy: boolean;
  reload: () => void;
}

/** Asks again after `everyMs`, unless that is 0 or the page is hidden. */
export function useQuery<T>(path: string, everyMs: number | ((data: T) => number) = 0): QueryState<T> {
  const [state, setState] = useState<Omit<QueryState<T>, "reload">>({ busy: true });
  const [round, setRound] = useState(0);
  useEffect(() => {
    const cancellation = new AbortController();
    let timer: number | undefined;
    const load = async (): Promise<void> => {
      const answer: Pick<QueryState<T>, "data" | "error"> = await call<T>(path, undefined, cancellation.signal).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error: error.message }),
      );
      if (cancellation.signal.aborted) return;
      setState((before) => ({ ...before, ...answer, busy: false }));
      const delay = typeof everyMs === "number" ? everyMs : answer.data === undefined ? 5000 : everyMs(answer.data);
      const again = (): void => {
        timer = window.setTimeout(() => (document.hidden ? again() : void load()), delay);
      };
      if (delay) again();
    };
    setState((before) => ({ ...before, busy: true }));
    void load();
    return () => {
      cancellation.abort();
      clearTimeout(timer);
    };
  }, [path, round, typeof everyMs === "number" && everyMs]);
  return { ...state, reload: () => setRound((count) => count + 1) };
}

export interface Mutation {
  /** What became of the last one. */
  outcome?: { text: string; failed: boolean };
  busy: boolean;
  /** `work` gives what to say when it has succeeded. */
  run: (work: () => Promise<string>) => void;
}

export function useMutation(then?: () => void): Mutation {
  const [state, setState] = useState<Omit<Mutation, "run">>({ busy: false });
  const run: Mutation["run"] = (work) => {
    setState({ busy: true });
    void work()
      .then(
        (text) => ({ text, failed: false }),
        (error: Error) => ({ text: error.message, failed: true }),
      )
      .then((outcome) => setState({ outcome, busy: false }))
      .then(then);
  };
  return { ...state, run };
}
