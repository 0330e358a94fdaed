import { mkdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { syncFolders } from "../storage/appended-files.ts";
import { REPORT_FOLDER } from "../storage/layout.ts";
import type { About } from "./crawl-report.ts";
import type { ReportSource } from "./report-source.ts";

const CHUNK_LENGTH = 64 << 10;

/** Lines with their ends, joined so that a million of them do not take a million writes. */
export function* inChunks(lines: Iterable<string>): Generator<string> {
  let text = "";
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}

/** Writes a file of reports/ whole or not at all, and gives its path. */
export async function writeReport(root: string, file: string, lines: Iterable<string>): Promise<string> {
  const path = `${REPORT_FOLDER}/${file}`;
  const partial = join(root, REPORT_FOLDER, ".part");
  await mkdir(join(root, REPORT_FOLDER), { recursive: true });
  await writeFile(partial, inChunks(lines), { flush: true });
  await rename(partial, join(root, path));
  return path;
}

export async function writeReports(root: string, reportSource: ReportSource, about: About): Promise<string[]> {
  // Every command prints through inChunks, and few of them need the reports.
  const { REPORTS } = await import("./reports.ts");
  const paths: string[] = [];
  for (const { file, make } of Object.values(REPORTS))
    paths.push(await writeReport(root, file, (await make(reportSource, about)).lines()));
  await syncFolders(root, paths);
  return paths;
}
