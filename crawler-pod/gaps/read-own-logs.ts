import { join } from "node:path";
import { searchLog } from "../logs/log-search.ts";
import { WholeLog } from "../logs/whole-log.ts";
import { LOG_FILES } from "../storage/layout.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import type { ReadLog } from "./logged-gaps.ts";

/** A shard's own logs, as far as they are committed. */
export function readOwnLogs({ path, committer }: Pick<ShardFolder, "path" | "committer">): ReadLog {
  return async function* (name, grep) {
    const file = LOG_FILES[name];
    const log = await WholeLog.open(join(path, file), () => committer.committedLengths[file] ?? 0);
    try {
      yield* searchLog(log, { grep }, file.endsWith(".gz"));
    } finally {
      await log.close();
    }
  };
}
