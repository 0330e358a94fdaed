import { z } from "zod";
import { messageOf } from "./input-error.ts";
import { wholeMatch } from "./whole-match.ts";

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
