import { isObject } from "../../crds/layers.ts";

/** The JSON merge patch (RFC 7386) that turns one value into another. */
export function mergePatch(before: unknown, after: unknown): unknown {
  if (!isObject(before) || !isObject(after)) return after ?? null;
  const fields = Object.keys({ ...before, ...after });
  return Object.fromEntries(fields.map((field) => [field, mergePatch(before[field], after[field])]));
}
