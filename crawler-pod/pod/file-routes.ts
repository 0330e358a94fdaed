import { existsSync } from "node:fs";
import { type FileHandle, open, readdir, stat } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { dirname, join, relative } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { SAFE_PATH, type ShardFile } from "../../crds/control.ts";
import { sendJson } from "../../kube/serve.ts";
import {
  CHECKPOINT_FOLDER,
  LOG_AND_REPORT_FOLDERS,
  LOG_FILES,
  MIRROR_FOLDER,
  OPEN_SUFFIX,
  OUTPUT_FOLDERS,
  SET_ASIDE_FOLDER,
  STATE_FOLDER,
} from "../storage/layout.ts";
import { rootsIn, splitRoot } from "../storage/output-paths.ts";
import { BYTES_HEADERS } from "./range-route.ts";

const CUT_TRIES = 100;
const CUT_WAIT_MS = 30;

async function filesUnder(root: string, folder: string): Promise<ShardFile[]> {
  const entries = existsSync(join(root, folder))
    ? await readdir(join(root, folder), { withFileTypes: true, recursive: true })
    : [];
  const files: ShardFile[] = [];
  for (const file of entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name))) {
    const { size, ino } = await stat(file, { bigint: true });
    const path = relative(root, file);
    const mirrored = path.split("/").includes(MIRROR_FOLDER);
    const grows = (!mirrored && path.endsWith(OPEN_SUFFIX)) || Object.values(LOG_FILES).includes(path);
    if ((size > 0 || mirrored) && SAFE_PATH.test(path))
      files.push({ path, length: Number(size), growing: grows ? String(ino) : undefined });
  }
  return files;
}

/** The frontier or a checkpoint of it, also one that a restore has set aside. */
export function holdsState(path: string): boolean {
  const [top, , setAside] = splitRoot(path)[1].split("/");
  return [STATE_FOLDER, CHECKPOINT_FOLDER].includes((top === SET_ASIDE_FOLDER ? setAside : top) ?? "");
}

export interface Listing {
  withoutArchives?: boolean;
  /** A growing file that has lost committed bytes is listed with the length that it should have, and is no error. */
  acceptCut?: boolean;
}

/** The archives and logs as of one commit, so that copies taken during a crawl are valid and agree with each other. */
export async function listOutput(
  root: string,
  committed: () => Record<string, number> | undefined,
  { withoutArchives, acceptCut }: Listing = {},
): Promise<ShardFile[]> {
  const flat = withoutArchives ? LOG_AND_REPORT_FOLDERS : OUTPUT_FOLDERS;
  const folders = withoutArchives ? flat : [...flat, MIRROR_FOLDER, SET_ASIDE_FOLDER];
  const inEachRoot = (names: string[]): string[] => rootsIn(root).flatMap((place) => names.map((name) => place + name));
  const closedNames = async (): Promise<string> =>
    (await Promise.all(inEachRoot(flat).map((folder) => readdir(join(root, folder)).catch(() => [])))).join();
  for (let tries = 0, cuts = 0; tries < 1000; tries++) {
    const before = await closedNames();
    const lengths = committed();
    const found = await Promise.all(inEachRoot(folders).map((folder) => filesUnder(root, folder))).catch(
      (error: NodeJS.ErrnoException) => (error.code === "ENOENT" ? undefined : Promise.reject(error)),
    );
    const files = found?.flat().filter(({ path }) => !holdsState(path));
    // A file was closed meanwhile.
    if (!files || before !== (await closedNames())) continue;
    const whole = Object.entries(lengths ?? {})
      .filter(([path]) => folders.includes(splitRoot(path)[1].split("/")[0] ?? ""))
      .every(([path, length]) => files.some((f) => f.path === path && f.length >= length));
    if (!whole && ++cuts < CUT_TRIES) {
      // A commit may be renaming its files.
      await sleep(CUT_WAIT_MS);
      continue;
    }
    if (!whole && !acceptCut) break;
    return files
      .map((file) => (file.growing && lengths ? { ...file, length: lengths[file.path] ?? 0 } : file))
      .filter((file) => file.length > 0 || !file.growing);
  }
  throw new Error("a file is shorter than the crawl has written it");
}

/** The live state may only be read once the shard has closed it. */
function mayRead(path: string, closed: boolean): boolean {
  const folders = [
    ...OUTPUT_FOLDERS,
    MIRROR_FOLDER,
    SET_ASIDE_FOLDER,
    CHECKPOINT_FOLDER,
    ...(closed ? [STATE_FOLDER] : []),
  ];
  return SAFE_PATH.test(path) && folders.includes(splitRoot(path)[1].split("/")[0] ?? "");
}

export async function sendFolder(
  root: string,
  folder: string,
  closed: boolean,
  response: ServerResponse,
): Promise<void> {
  if (!mayRead(`${folder}/file`, closed)) return sendJson(response, 400, { message: "bad request" });
  sendJson(response, 200, await filesUnder(root, folder));
}

/** A file that was growing when it was listed may have another name by now. */
async function openListed(file: string, inode: string | null): Promise<FileHandle | undefined> {
  const others = inode === null ? [] : (await readdir(dirname(file))).map((name) => join(dirname(file), name));
  const stem = file.replace(/\.open$/, "");
  for (const candidate of [file, ...others.filter((other) => other.startsWith(stem))]) {
    const handle = await open(candidate).catch(() => undefined);
    if (handle && (inode === null || String((await handle.stat({ bigint: true })).ino) === inode)) return handle;
    await handle?.close();
  }
  return undefined;
}

export async function sendFile(
  root: string,
  query: URLSearchParams,
  closed: boolean,
  response: ServerResponse,
): Promise<void> {
  const path = query.get("path") ?? "";
  const length = Number(query.get("length"));
  if (!mayRead(path, closed) || !Number.isSafeInteger(length) || length < 1)
    return sendJson(response, 400, { message: "bad request" });
  const handle = await openListed(join(root, path), query.get("growing"));
  if (!handle) return sendJson(response, 410, { message: `there is no file ${path}` });
  response.writeHead(200, BYTES_HEADERS);
  await pipeline(handle.createReadStream({ end: length - 1 }), response);
}
