import type { z } from "zod";

/** A mistake that the user can mend. Its message names the place and the cause, and is shown with no stack. */
export class InputError extends Error {
  /** A CamelCase word for a condition's reason. */
  readonly reason: string;

  constructor(message: string, reason = "InvalidSpec") {
    super(message);
    this.reason = reason;
  }
}

export type Path = readonly PropertyKey[];

export function formatPath(path: Path): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i ? "." : ""}${String(key)}`)).join("");
}

function explain(issue: z.core.$ZodIssue): [Path, string][] {
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => [[...issue.path, key], "unknown field"]);
  return [[issue.path, issue.message.replace(/^Invalid (input|option): /, "")]];
}

/** Parses a value, or throws an InputError with a line for each mistake. `place` words where a path is. */
export function parseInput<S extends z.ZodType>(schema: S, value: unknown, place: (path: Path) => string): z.output<S> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const lines = result.error.issues.flatMap(explain).map(([path, cause]) => `${place(path)}: ${cause}`);
  throw new InputError(lines.join("\n"));
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join("; ");
  return error instanceof Error ? error.message : String(error);
}

/** Makes outside text safe for one line of a log, a status or a terminal. */
export function printable(text: string, maxLength = 300): string {
  const cut = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return cut.replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}
