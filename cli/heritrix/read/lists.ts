// The seed lists and prefix lists that a configuration names.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { linesOf } from "../../../crds/list-rows.ts";
import { decodeList } from "../../../crds/text.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { Module, placeholderAdvice, type Value } from "../model/module.ts";
import { type Omissions, withoutPasswords } from "../model/omissions.ts";
import { readBytes } from "./xml.ts";

const HOST = /^[+-]?([\p{L}\d-]+\.)+[\p{L}\d-]{2,}([:/].*)?$/u;

function isUrl(word: string): boolean {
  return /^[+-]?((https?|ftp):\/\/|www\.)/i.test(word);
}

export interface Entry {
  text: string;
  place: string;
}

export class MissingFile extends InputError {}

export class Lists {
  private readonly omissions: Omissions;
  private readonly folders: string[];
  /** A job is translated again for each of its overlays. */
  private readonly read = new Map<string, Entry[]>();

  /** `diskPath` is where Heritrix 1 looked for files. A job that has been moved has them beside its `file`. */
  constructor(file: string, diskPath: string, omissions: Omissions) {
    this.omissions = omissions;
    this.folders = [isAbsolute(diskPath) ? diskPath : join(dirname(file), diskPath), dirname(file)];
  }

  pathTo(name: string): string {
    const paths = isAbsolute(name) ? [name] : this.folders.map((folder) => join(folder, name));
    return paths.find((path) => existsSync(path)) ?? paths.at(-1) ?? name;
  }

  /** What a file's name, a ConfigFile or a ConfigString holds. */
  textOf(source: Value | undefined): { text: string; file?: string } {
    if (Array.isArray(source)) throw new InputError("it must be a file or a text, not a list");
    const text = source instanceof Module ? source.text("value") : undefined;
    const name = source instanceof Module ? source.text("path") : source?.trim();
    if (source instanceof Module) checkResource(source, Boolean(name && text));
    if (!name) return { text: text ?? "" };
    const file = this.pathTo(name);
    if (!existsSync(file)) throw new MissingFile(`there is no file ${file}. Put it there, and import again`);
    const decoded = decodeList(readBytes(file), file);
    if (decoded.guessed) this.note(file, "the file", "it is not UTF-8, so it is read as windows-1252");
    return { text: decoded.text, file };
  }

  entriesOf(source: Value | undefined): Entry[] {
    const written = source instanceof Module ? [source.peek("path"), source.peek("value")] : source;
    const key = JSON.stringify(written ?? "", (_, value: unknown) => (value instanceof Module ? value.place : value));
    if (source instanceof Module) source.used = true;
    const entries = this.read.get(key) ?? this.readEntries(source);
    this.read.set(key, entries);
    return entries;
  }

  private readEntries(source: Value | undefined): Entry[] {
    const { text, file } = this.textOf(source);
    const holder = source instanceof Module ? (source.properties.get("value") ?? source).place : "";
    return linesOf(text).flatMap((line, index) => {
      const place = file ? `${file}:${index + 1}` : `${holder}, line ${index + 1} of the text`;
      return this.entriesIn(line, place).map((one) => ({ text: one, place }));
    });
  }

  /** Heritrix skips a line that has several words. Whoever wrote it meant its URLs. */
  private entriesIn(line: string, place: string): string[] {
    const text = line.replace(/(^|\s)#.*/, "").trim();
    const words = text.replace(/^([+-])\s+/, "$1").split(/[,;]?\s+|(?<!\?.*)[,;|](?=https?:\/\/)/);
    if (words.length === 1 || placeholderAdvice(text)) return text ? [words.join(" ")] : [];
    const [first = "", ...rest] = words;
    const hasSpacedName =
      /^\w+:\/\/[^/]+\/.*[^/]$/.test(first) && /^[^:]*\.[a-z]{3,4}$/i.test(rest.join(" ")) && !rest.some(isUrl);
    const areHosts = words.every((word) => isUrl(word) || HOST.test(word));
    const entries = hasSpacedName
      ? [words.join("%20")]
      : words.filter((word, index) => isUrl(word) || ((areHosts || index === 0) && HOST.test(word)));
    const reason = "Heritrix skipped a line with several words. What is shown is taken from it";
    this.note(place, withoutPasswords(entries.join(" ")).slice(0, 300) || "nothing", reason);
    return entries;
  }

  private note(place: string, setting: string, reason: string): void {
    this.omissions.add({ place, setting, reason, grave: false });
  }
}

function checkResource(source: Module, hasBoth: boolean): void {
  source.used = true;
  source.markUsed("name");
  const isPlain = /^(org\.archive\.([\w.]+\.)?)?Config(File|Path|String)$/.test(source.className);
  if (!isPlain || hasBoth || [...source.properties.values()].some(({ used }) => !used))
    throw new InputError("Trawl reads only a plain ConfigFile with a path, or a ConfigString with a value. Use one");
}
