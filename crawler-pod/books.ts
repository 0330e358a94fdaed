import { ArchiveWriter } from "./archive/archive-writer.ts";
import { MirrorWriter } from "./archive/mirror-writer.ts";
import { Checkpoints } from "./checkpoint/checkpoints.ts";
import { Mailbox } from "./handoff/mailbox.ts";
import { Logs } from "./reports/logs.ts";
import { Tally } from "./reports/tally.ts";
import type { ShardFolder } from "./shard-folder.ts";
import type { Alert } from "./rules/warden.ts";
import { UploadQueue } from "./upload/upload-queue.ts";

/** What a shard keeps in its folder besides the frontier. All of it can be read before there is a plan. */
export interface Books {
  folder: ShardFolder;
  archive: ArchiveWriter;
  mirror: MirrorWriter;
  logs: Logs;
  tally: Tally;
  mailbox: Mailbox;
  checkpoints: Checkpoints;
  uploads: UploadQueue;
  /** Shows an alert in the status and logs it, once. */
  raise: (alert: Alert) => void;
}

export function openBooks(folder: ShardFolder): Books {
  const { store, files, committer } = folder;
  const [archive, logs] = [new ArchiveWriter(store, files), new Logs(files, committer)];
  const checkpoints = new Checkpoints(folder, (suffix) => {
    archive.closeFiles();
    logs.rotate(suffix);
  });
  const tally = new Tally(store, committer);
  return {
    folder,
    archive,
    mirror: new MirrorWriter(folder),
    logs,
    checkpoints,
    tally,
    uploads: new UploadQueue(store, committer, () => files.finishing),
    raise: (alert) => void (tally.raise(alert) && logs.note("alerts", alert.message)),
    mailbox: new Mailbox(store, committer),
  };
}
