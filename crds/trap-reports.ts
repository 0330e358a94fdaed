import { z } from "zod";
import { type TrapKind, trapKind } from "./settings/traps.ts";

/** Each has two URLs' worth of text, and a status must stay small. */
const MAX_TRAPS = 10;

export const trapSchema = z.object({
  kind: trapKind.describe("Its switch in settings.traps."),
  host: z.string().describe("The host that has it."),
  cut: z.int().describe("How many of that host's links have been cut for it."),
  example: z.string().describe("The first of them."),
  rule: z
    .object({
      decision: z.enum(["Reject"]).describe("What happens to a URI that matches."),
      uriMatches: z.string().describe("A regular expression for the example and its like."),
    })
    .describe("A scope rule that would keep later crawls out of it."),
});

export type Trap = z.output<typeof trapSchema>;

export const TRAP_CAUSES: Record<TrapKind, string> = {
  catchAll: "the server gives the same page for every path",
  growingQueries: "pages keep adding to their own query",
  similarPages: "a series of empty pages has no end",
};

/** One for each host and kind, the earliest first. */
export function mergeTraps(traps: Trap[]): Trap[] {
  const groups = Map.groupBy(traps, ({ kind, host }) => `${kind} ${host}`);
  const merged = [...groups.values()].map((all) =>
    all.reduce((first, { cut }) => ({ ...first, cut: first.cut + cut })),
  );
  return merged.slice(0, MAX_TRAPS);
}

export function trapWarning({ kind, host, example, rule }: Trap): string {
  const written = `{decision: Reject, uriMatches: '${rule.uriMatches.replaceAll("'", "''")}'}`;
  return (
    `traps.${kind}: on ${host} ${TRAP_CAUSES[kind]}, so links such as ${example} are logged as -5010 and not fetched. ` +
    `The scope rule ${written} would exclude them`
  );
}
