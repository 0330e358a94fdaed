import { existsSync, readFileSync } from "node:fs";
import { decodeList } from "../../crds/text.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { Module, type Value } from "./module.ts";
import type { Translation } from "./translation.ts";

/** The lines of a file's name, a ConfigFile or a ConfigString. Heritrix reads each up to its first space. */
export function linesOf(source: Value | undefined, translation: Translation): string[] {
  if (source instanceof Module) source.used = true;
  const name = source instanceof Module ? source.text("path") : typeof source === "string" ? source.trim() : undefined;
  let text = source instanceof Module ? (source.text("value") ?? "") : "";
  if (name) {
    const file = translation.pathTo(name);
    if (!existsSync(file)) throw new InputError(`there is no file ${file}`);
    ({ text } = decodeList(readFileSync(file), file));
  }
  return text
    .split(/\r\n|\r|\n/)
    .map((line) =>
      line
        .trim()
        .replace(/^([+-])\s+/, "$1")
        .replace(/\s.*/, ""),
    )
    .filter((line) => line && !line.startsWith("#"));
}
