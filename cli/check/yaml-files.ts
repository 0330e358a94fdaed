import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** The files that some paths stand for. A folder stands for the YAML below it, without hidden folders. */
export function yamlFiles(paths: string[]): string[] {
  return paths.flatMap((path) => {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
    const entries = readdirSync(path, { withFileTypes: true }).filter(
      ({ name }) => !name.startsWith(".") && name !== "node_modules",
    );
    const wanted = entries.filter((entry) => entry.isDirectory() || /\.ya?ml$/i.test(entry.name));
    return yamlFiles(wanted.map(({ name }) => join(path, name)).sort());
  });
}
