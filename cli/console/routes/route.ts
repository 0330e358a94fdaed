import type { ServerResponse } from "node:http";
import { z } from "zod";
import { formatPath, parseInput } from "../../../crds/values/input-error.ts";
import type { JobSource } from "../jobs/job-source.ts";
import type { JobSession } from "../work/job-session.ts";

export const SHOWN_LINES = 200;
export const text = z.string().prefault("");

export interface Call {
  /** The query of a GET, or the body of a POST. */
  input: unknown;
  /** Aborted when the browser no longer waits. */
  signal: AbortSignal;
  response: ServerResponse;
  source: JobSource;
}

/** What it gives is sent as JSON, unless it has answered by itself. */
export type Handler<On> = (on: On, call: Call) => unknown;

/** By method and by the path under jobs/NAME/, such as "GET overview". */
export type JobRoutes = Record<string, Handler<JobSession>>;

export function withInput<Shape extends z.ZodRawShape, On = JobSession>(
  shape: Shape,
  handle: (on: On, input: z.output<z.ZodObject<Shape>>, call: Call) => unknown,
): Handler<On> {
  return (on, call) => handle(on, parseInput(z.object(shape), call.input, formatPath), call);
}

export async function collect<T>(pages: AsyncIterable<T[]>): Promise<T[]> {
  const all: T[] = [];
  for await (const page of pages) all.push(...page);
  return all;
}
