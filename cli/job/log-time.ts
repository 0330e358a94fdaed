import { InputError } from "../../crds/values/input-error.ts";
import { duration } from "../../crds/values/units.ts";

/** A time as the logs write it, from one that a user gives: a date, a time, Heritrix's digits, or how long ago. */
export function logTime(text: string, now = Date.now()): string {
  const ago = duration.safeParse(text).data;
  const spelt = text
    .trim()
    .replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3T$4:$5:$6")
    .replace(" ", "T");
  const form = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/.exec(spelt);
  // The logs are in UTC, so a time that names no zone is too.
  const time = new Date(ago === undefined ? (form ? spelt + (form[1] && !form[4] ? "Z" : "") : NaN) : now - ago);
  // Date takes 31 February for a day in March.
  const isNoDay = form !== null && new Date(spelt.slice(0, 10)).getUTCDate() !== Number(spelt.slice(8, 10));
  if (Number.isNaN(time.getTime()) || isNoDay)
    throw new InputError(`${text}: is neither a time such as 2026-01-31T12:00 nor a duration such as 10m`);
  return time.toISOString();
}
