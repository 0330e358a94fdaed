import { ArcWriter } from "./archive/arc-writer.ts";
import { MirrorWriter } from "./archive/mirror-writer.ts";
import { Checkpoints } from "./checkpoint/checkpoints.ts";
import { Mailbox } from "./handoff/mailbox.ts";
import { Logs } from "./reports/logs.ts";
import { Tally } from "./reports/tally.ts";
import type { ShardFolder } from "./shard-folder.ts";

/** What a shard keeps in its folder besides the frontier. All of it can be read before there is a plan. */
export interface Books {
  folder: ShardFolder;
  archive: ArcWriter;
  mirror: MirrorWriter;
  logs: Logs;
  tally: Tally;
  mailbox: Mailbox;
  checkpoints: Checkpoints;
}

export function openBooks(folder: ShardFolder): Books {
  const { store, files, committer } = folder;
  const [archive, logs] = [new ArcWriter(store, files), new Logs(files)];
  const checkpoints = new Checkpoints(folder, (suffix) => {
    archive.closeFile();
    logs.rotate(suffix);
  });
  return {
    folder,
    archive,
    mirror: new MirrorWriter(folder),
    logs,
    checkpoints,
    tally: new Tally(store, committer),
    mailbox: new Mailbox(store, committer),
  };
}
