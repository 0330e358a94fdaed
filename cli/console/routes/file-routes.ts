import { posix } from "node:path";
import { z } from "zod";
import {
  ARCHIVE_FOLDERS,
  CHECKSUM_FOLDER,
  CONFIG_FOLDER,
  INDEX_FOLDER,
  MIRROR_FOLDER,
  REPORT_FOLDER,
} from "../../../crawler-pod/storage/layout.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { closedPathOf, type JobFile } from "../../archive/archive-files.ts";
import { allShards } from "../../job/job.ts";
import { begunStatus } from "../../job/job-status.ts";
import type { RowPage } from "../jobs/views.ts";
import type { JobSession } from "../work/job-session.ts";
import { sendDownload } from "./download.ts";
import { type JobRoutes, text, withInput } from "./route.ts";

const PAGE_ROWS = 50;
/** By folder, in the order in which they are listed. */
const KINDS = new Map([
  [ARCHIVE_FOLDERS.WARC, "Archives"],
  [ARCHIVE_FOLDERS.ARC, "Archives"],
  [INDEX_FOLDER, "Indexes"],
  ["logs", "Logs"],
  [REPORT_FOLDER, "Reports"],
  [CHECKSUM_FOLDER, "Checksums"],
  [CONFIG_FOLDER, "Settings"],
  [MIRROR_FOLDER, "Mirror"],
]);

export interface ListedFile {
  shard: number;
  /** Once it is closed, and without its place among output.paths. */
  path: string;
  length: number;
  growing: boolean;
  inBucket: boolean;
}

export interface FileListing extends RowPage<ListedFile> {
  kinds: { kind: string; files: number; bytes: number }[];
  kind?: string;
}

function kindOf({ path }: ListedFile): string {
  return KINDS.get(path.split("/", 1)[0] ?? "") ?? "Others";
}

async function filesOf(session: JobSession, only?: number): Promise<JobFile[]> {
  const status = await begunStatus(session.job);
  const { files } = (await session.archive()).index;
  const shards = allShards(status).filter((shard) => only === undefined || shard === only);
  return (await Promise.all(shards.map((shard) => files.listShard(shard, status)))).flat();
}

function listed(file: JobFile): ListedFile {
  const { shard, length, growing, inBucket = false } = file;
  return {
    shard,
    path: closedPathOf(file),
    length,
    growing: closedPathOf(file) !== file.path && growing !== undefined,
    inBucket,
  };
}

export const FILE_ROUTES: JobRoutes = {
  "GET files": withInput(
    { kind: text, contains: text, offset: z.coerce.number().int().min(0).prefault(0) },
    async (session, { kind: wanted, contains, offset }): Promise<FileListing> => {
      const byKind = Map.groupBy((await filesOf(session)).map(listed), kindOf);
      const kinds = [...new Set(KINDS.values()), "Others"].flatMap((kind) => {
        const files = byKind.get(kind);
        return files ? { kind, files: files.length, bytes: files.reduce((sum, { length }) => sum + length, 0) } : [];
      });
      const kind = byKind.has(wanted) ? wanted : kinds[0]?.kind;
      const rows = (byKind.get(kind ?? "") ?? [])
        .filter(({ path }) => path.includes(contains))
        .sort((a, b) => a.shard - b.shard || (a.path < b.path ? -1 : 1));
      return { kinds, kind, total: rows.length, rows: rows.slice(offset, offset + PAGE_ROWS) };
    },
  ),
  "GET file": withInput({ shard: z.coerce.number(), path: z.string() }, async (session, { shard, path }, call) => {
    const file = (await filesOf(session, shard)).find((one) => closedPathOf(one) === path);
    if (!file) throw new InputError(`shard-${shard}/${path}: there is no such file`, "NotFound");
    const bytes = await (await session.archive()).index.files.openFile(file);
    await sendDownload(call, { name: posix.basename(file.path), bytes, length: file.length });
  }),
};
