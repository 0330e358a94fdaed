import { z } from "zod";
import { messageOf } from "./input-error.ts";

/** Compiles a pattern that must match the whole string, as Heritrix's do. */
export function wholeMatch(pattern: string): RegExp {
  // Compiled alone first: "a)(b" is only valid once wrapped.
  return new RegExp(`^(?:${new RegExp(pattern).source})$`);
}

const regex = z
  .string()
  .max(4096)
  .superRefine((pattern, context) => {
    try {
      wholeMatch(pattern);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  });

export const scopeRule = z.strictObject({
  decision: z.enum(["Accept", "Reject"]).describe("What happens to a URI that meets the condition."),
  uriMatches: regex.describe("A JavaScript regular expression that must match the whole URI."),
  not: z.boolean().optional().describe("Applies the decision to the URIs that do not meet the condition."),
});

export type ScopeRule = z.output<typeof scopeRule>;
