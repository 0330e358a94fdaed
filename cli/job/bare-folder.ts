import { readdirSync, statSync } from "node:fs";
import { mkdtemp, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { readStatus, shardFolder, writeStatus } from "../folder/run-folder.ts";
import { FolderJob } from "./folder-job.ts";
import type { Job } from "./job.ts";
import type { RetryOptions } from "./shards.ts";

function shardsIn(folder: string): number[] {
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names.flatMap((name) => (/^shard-(0|[1-9]\d{0,3})$/.test(name) ? Number(name.slice("shard-".length)) : []));
}

/** It has shards but no status that can be read, as a job's folder has when it is downloaded from its bucket. */
export function isBareFolder(folder: string): boolean {
  return shardsIn(folder).length > 0 && readStatus(folder) === undefined;
}

/** Reads it through a scratch folder that has links to its shards, and a status that says no more than their number. */
export async function withBareFolder<T>(
  folder: string,
  retry: RetryOptions,
  use: (job: Job) => Promise<T>,
): Promise<T> {
  const links = await mkdtemp(join(tmpdir(), "trawl-shards-"));
  try {
    const present = shardsIn(folder);
    for (const shard of present)
      await symlink(resolve(shardFolder(folder, shard)), shardFolder(links, shard), "junction");
    const shards = Math.max(...present) + 1;
    const volumes = Array<string>(shards).fill("");
    writeStatus(links, {
      control: { action: "Stop", epoch: 0, revision: "", revisedAt: 0, generation: 1, shards, volumes },
    });
    const job = new FolderJob(links, retry);
    const name = basename(resolve(folder));
    return await use({
      name,
      source: resolve(folder),
      folder,
      shards: job.shards,
      read: async () => ({ ...(await job.read()), name, bare: true }),
      edit: (controls) => job.edit(controls),
      inherited: () => job.inherited(),
      editSettings: (change) => job.editSettings(change),
      notes: () => job.notes(),
      addNote: (note) => job.addNote(note),
      replayLacks: () => job.replayLacks(),
      keepReplayLacks: () => Promise.reject(new Error("the folder has only shards")),
      alerts: () => job.alerts(),
      close: () => job.close(),
    }).finally(() => job.close());
  } finally {
    await rm(links, { recursive: true, force: true });
  }
}
