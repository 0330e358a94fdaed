import { InputError } from "../../crds/values/input-error.ts";
import { quoted } from "../../crds/values/seeds.ts";
import { logTime } from "../job/log-time.ts";

const START_OF_A_YEAR = "00000101000000";

/** In milliseconds, from what `--since` takes, or the first digits of an archive's timestamp, such as 202601. */
export function captureTime(text: string): number {
  const digits = text.replace(/^(\d{4})-(\d\d)$/, "$1$2");
  try {
    return Date.parse(logTime(/^(\d\d){2,7}$/.test(digits) ? digits + START_OF_A_YEAR.slice(digits.length) : text));
  } catch {
    throw new InputError(`--at: ${quoted(text)} is not a time such as 2026-01-31, 2026-01-31T12:00 or 20260131120000`);
  }
}
