// Finds the files that a source in spec.recoverFrom stands for.
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../crds/values/input-error.ts";
import { parsePartName } from "./journal-names.ts";
import { linesIn } from "./lines.ts";

const JOURNAL_NAMES = ["frontier.recover.gz", "recover.gz"];
/** Where a named folder may have a journal. `latest` is Heritrix 3's link to a job's last launch. */
const LOG_FOLDERS = [".", "logs", "latest/logs"];

async function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT" || error.code === "ENOTDIR") return [];
    throw error;
  });
}

/** Trawl begins each part with the time. */
async function firstTime(file: string): Promise<string | undefined> {
  for await (const [line = ""] of linesIn(file)) return /^T (\S+)/.exec(line)?.[1];
  return undefined;
}

/** Numbered parts and dated ones can alternate, so they are sorted by what all of them have. */
async function oldestFirst(files: string[]): Promise<string[]> {
  const parts = [];
  for (const file of files) {
    const { number, time } = parsePartName(basename(file));
    parts.push({ file, began: await firstTime(file), time, number: number?.toString().padStart(10, "0") });
  }
  for (const key of ["file", "began", "time", "number"] as const)
    if (parts.every((part) => part[key])) parts.sort((a, b) => (a[key] ?? "").localeCompare(b[key] ?? "", "en"));
  return parts.map(({ file }) => file);
}

async function partsOf(folder: string, journal: string, names: string[]): Promise<string[]> {
  const rotated = names.filter((name) => name !== journal && parsePartName(name).journal === journal);
  const older = await oldestFirst(rotated.map((name) => join(folder, name)));
  return names.includes(journal) ? [...older, join(folder, journal)] : older;
}

/** The parts of the journals in the folder itself. */
export async function journalsIn(folder: string): Promise<string[]> {
  const names = await namesIn(folder);
  const files: string[] = [];
  for (const journal of JOURNAL_NAMES) files.push(...(await partsOf(folder, journal, names)));
  return files;
}

/** The numbers of the shards that have a folder in that of a Trawl crawl. */
export async function shardsIn(folder: string): Promise<number[]> {
  const names = (await namesIn(folder)).filter((name) => /^shard-\d+$/.test(name));
  return names.map((name) => Number(name.slice("shard-".length))).sort((a, b) => a - b);
}

/** For a folder, or for any part of a journal: all the parts, each journal's oldest first. */
export async function journalFiles(path: string): Promise<string[]> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) {
    const shards = (await shardsIn(path)).map((shard) => `shard-${shard}/logs`);
    const files: string[] = [];
    for (const folder of [...LOG_FOLDERS, ...shards]) files.push(...(await journalsIn(join(path, folder))));
    if (files.length === 0) throw new InputError(`${path} has no ${JOURNAL_NAMES.join(" or ")}, nor have its logs`);
    return files;
  }
  const { journal } = parsePartName(basename(path));
  // A file may be readable in a folder that cannot be listed.
  const files = await partsOf(dirname(path), journal, await namesIn(dirname(path)).catch(() => []));
  // Trawl leaves no newest part if nothing has happened since a rotation. Any other name that is missing is a mistake.
  return files.length > 0 && (found || basename(path) === journal) ? files : [path];
}
