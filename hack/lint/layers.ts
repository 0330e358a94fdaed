/** Folders in rows, the top row first. A folder imports only from rows below its own. */
export type Rows = string[][];

/**
 * The rows of each folder that has subfolders, by its path. "." stands for the files that lie in the folder itself.
 * docs/architecture.md says what the top folders and those of the engine are for.
 */
export const LAYERS: Record<string, Rows> = {
  "": [["hack"], ["cli"], ["crawler-pod", "browser-pod", "operator"], ["kube"], ["crds"]],
  "crawler-pod": [
    ["pod"],
    ["shard"],
    ["checkpoint", "browser"],
    ["visit", "sources", "upload"],
    ["fetch", "workers", "handoff"],
    ["rules", "auth", "robots", "history", "reports"],
    ["renders"],
    ["gaps"],
    ["frontier", "traps", "plugins", "logs"],
    ["archive", "extract", "scope"],
    ["http", "stats"],
    ["storage"],
    ["uri", "limits", "patterns"],
  ],
  "crawler-pod/visit": [["."], ["prepare", "fetch", "process", "record"], ["values"]],
  "crawler-pod/extract": [["."], ["javascript", "dash"]],
  "crawler-pod/frontier": [["."], ["host"]],
  cli: [
    ["bin"],
    ["."],
    ["commands"],
    ["console"],
    ["check", "control", "export", "import", "inspect", "selftest"],
    ["local", "replay", "verify"],
    ["gaps"],
    ["archive"],
    ["job", "manifests"],
    ["folder", "heritrix", "output"],
  ],
  "cli/replay": [["check"], ["."]],
  "cli/export": [["."], ["bag", "wacz"], ["pack"]],
  "cli/heritrix": [["."], ["settings"], ["rules"], ["read"], ["model"]],
  "cli/console": [["web"], ["."], ["routes"], ["work"], ["jobs"]],
  "cli/console/web": [["."], ["job"], ["archive", "settings"], ["ui"]],
  operator: [["."], ["schedule"], ["reconcile"], ["lifecycle", "objects", "runtime"], ["config"]],
  crds: [["."], ["settings"], ["values"]],
  hack: [[".", "bench", "fidelity", "lint"]],
};

/** Why the first file may not import the second, if it may not. Both paths are from the project's root. */
export function layerFault(from: string, to: string): string | undefined {
  const fromFolders = from.split("/").slice(0, -1);
  const toFolders = to.split("/").slice(0, -1);
  if (toFolders[0] === "kube" && fromFolders[0] === "crawler-pod" && fromFolders[1] !== "pod")
    return "Only crawler-pod/pod/ may import kube/: the rest of the engine also runs without Kubernetes";

  let depth = 0;
  while (depth < fromFolders.length && fromFolders[depth] === toFolders[depth]) depth++;
  const importer = fromFolders[depth] ?? ".";
  const imported = toFolders[depth] ?? ".";
  if (importer === imported) return undefined;

  const parent = fromFolders.slice(0, depth).join("/");
  const pathOf = (name: string): string => [parent, name].filter((part) => part && part !== ".").join("/") + "/";
  const rowOf = (name: string): number => (LAYERS[parent] ?? []).findIndex((row) => row.includes(name)) + 1;
  const unplaced = [importer, imported].find((name) => rowOf(name) === 0);
  if (unplaced) return `Files in ${pathOf(unplaced)} have no layer. Give the folder a row in hack/lint/layers.ts`;
  if (rowOf(importer) < rowOf(imported)) return undefined;
  return (
    `${pathOf(importer)} (row ${rowOf(importer)}) may not import ${pathOf(imported)} (row ${rowOf(imported)}): ` +
    "a folder imports only from the rows below its own, so that it can be read and changed without those above. " +
    "Pass the value in, or move the code down. See docs/architecture.md"
  );
}
