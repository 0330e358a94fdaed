import type { Link } from "./link.ts";

function listIn(value: unknown, name: string): unknown[] {
  const list = (value as Record<string, unknown> | null)?.[name];
  return Array.isArray(list) ? list : [];
}

/** The pictures of a web app's manifest. */
export function manifestLinks(json: string): Link[] {
  let manifest: unknown;
  try {
    manifest = JSON.parse(json);
  } catch {
    return [];
  }
  const ofShortcuts = listIn(manifest, "shortcuts").flatMap((shortcut) => listIn(shortcut, "icons"));
  return [...listIn(manifest, "icons"), ...listIn(manifest, "screenshots"), ...ofShortcuts].flatMap(
    (picture): Link[] => {
      const reference = (picture as { src?: unknown } | null)?.src;
      return typeof reference === "string" ? [{ reference, hop: "E", expects: "file" }] : [];
    },
  );
}
