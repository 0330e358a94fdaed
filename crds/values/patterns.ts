import { z } from "zod";
import { messageOf } from "./input-error.ts";

/** Compiles a pattern that must match the whole string, as Heritrix's do. A leading (?i) ignores letter case. */
export function wholeMatch(pattern: string): RegExp {
  const anyCase = pattern.startsWith("(?i)");
  // Compiled alone first: "a)(b" is only valid once wrapped.
  return new RegExp(`^(?:${new RegExp(pattern.slice(anyCase ? 4 : 0)).source})$`, anyCase ? "i" : "");
}

/** Java syntax that JavaScript would take for plain letters, and so would never match. */
function javaOnly(pattern: string): string | undefined {
  return pattern.match(/\\./gs)?.find((escape) => /[pPQEAZzGRhH]/.test(escape));
}

export const regex = z
  .string()
  .max(4096)
  .superRefine((pattern, context) => {
    try {
      wholeMatch(pattern);
      const escape = javaOnly(pattern);
      if (escape) throw new Error(`${escape} is not known to JavaScript's regular expressions`);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  });
