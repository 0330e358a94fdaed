import { isDeepStrictEqual } from "node:util";
import { isObject } from "../../crds/layers.ts";
import type { WrittenSettings } from "../../crds/settings.ts";

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function without(rules: unknown, others: unknown): unknown[] {
  return listOf(rules).filter((rule) => !listOf(others).some((other) => isDeepStrictEqual(rule, other)));
}

function rebase(before: unknown, edited: unknown, now: unknown, field = ""): unknown {
  if (isDeepStrictEqual(before, now)) return edited;
  if (isDeepStrictEqual(before, edited)) return now;
  // Rule by rule, or copying one exclusion into the YAML would end all the others.
  if (field === "moreRules")
    return [...without(now, without(before, edited)), ...without(without(edited, before), now)];
  const was = before ?? {};
  const mine = edited ?? {};
  const theirs = now ?? {};
  if (!isObject(was) || !isObject(mine) || !isObject(theirs)) return now;
  const fields = Object.keys({ ...theirs, ...mine })
    .map((key) => [key, rebase(was[key], mine[key], theirs[key], key)])
    .filter(([, value]) => value !== undefined);
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/** Carries edits that were made to the settings `before` over to `now`, which wins in each field that it has changed. */
export function rebaseSettings(
  before: WrittenSettings,
  edited: WrittenSettings,
  now: WrittenSettings,
): WrittenSettings {
  return rebase(before, edited, now) ?? {};
}
