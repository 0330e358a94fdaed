import { ArchiveWriter } from "../archive/archive-writer.ts";
import { MirrorWriter } from "../archive/mirror-writer.ts";
import { Checkpoints } from "../checkpoint/checkpoints.ts";
import { Mailbox } from "../handoff/mailbox.ts";
import type { Alert } from "../limits/time-guard.ts";
import { Logs } from "../logs/logs.ts";
import { ShardStats } from "../stats/shard-stats.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import { UploadQueue } from "../upload/upload-queue.ts";

/** What a shard keeps in its folder besides the frontier. All of it can be read before there is a plan. */
export interface ShardState {
  folder: ShardFolder;
  archive: ArchiveWriter;
  mirror: MirrorWriter;
  logs: Logs;
  stats: ShardStats;
  mailbox: Mailbox;
  checkpoints: Checkpoints;
  uploads: UploadQueue;
  /** Shows an alert in the status and logs it, once. */
  raise: (alert: Alert) => void;
}

export function openShardState(folder: ShardFolder): ShardState {
  const { store, files, committer } = folder;
  const archive = new ArchiveWriter(store, files);
  const logs = new Logs(files, committer);
  const checkpoints = new Checkpoints(folder, (suffix) => {
    archive.closeFiles();
    logs.rotate(suffix);
  });
  const stats = new ShardStats(store, committer);
  return {
    folder,
    archive,
    mirror: new MirrorWriter(folder),
    logs,
    checkpoints,
    stats,
    uploads: new UploadQueue(store, committer, () => files.finishing),
    raise: (alert) => void (stats.raise(alert) && logs.note("alerts", alert.message)),
    mailbox: new Mailbox(store, committer),
  };
}
