import { piecesOf } from "./list-cells.ts";
import type { WrittenSettings } from "./settings.ts";
import { formatPath, type Path } from "./values/input-error.ts";
import { quoted } from "./values/seeds.ts";

const MAX_WARNINGS = 10;
const CONDITIONS = ["underPrefixes", "onHosts", "onDomains"];

function warningsIn(value: unknown, path: Path): string[] {
  if (typeof value === "string") {
    const isPlace = path.at(-2) === "list" && CONDITIONS.includes(String(path.at(-3)));
    return isPlace && piecesOf(value).length > 1
      ? [`${formatPath(path)}: ${quoted(value)} is taken as one place. Give each an item of its own, and no other text`]
      : [];
  }
  if (typeof value !== "object" || value === null) return [];
  const parts: [PropertyKey, unknown][] = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return parts.flatMap(([key, inner]) => warningsIn(inner, [...path, key]));
}

/** The places that a rule lists are settings, which pods read as they are written. So two in one item are not parted. */
export function placeWarnings(settings: WrittenSettings): string[] {
  return warningsIn(settings, ["spec", "settings"]).slice(0, MAX_WARNINGS);
}
