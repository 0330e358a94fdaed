import { randomUUID } from "node:crypto";
import { copyFileSync, existsSync, linkSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Bytes, isScratchFile } from "../storage/appended-files.ts";
import { inWholeBlocks } from "../storage/count-files.ts";
import { INCOMING_FOLDER, OPEN_SUFFIX, SPOOL_FOLDER } from "../storage/layout.ts";
import { holderKey, keepAsKey, type MirrorFile, versionOf } from "../storage/mirror-keys.ts";
import { finishRenames, noteRename, REPLACING_SUFFIX } from "../storage/replacing-renames.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import { olderPath } from "./mirror-names.ts";
import { placeOf, urlHashOf } from "./mirror-paths.ts";
import { digits } from "./times.ts";

export interface MirrorDownload {
  url: string;
  content: Bytes;
  time: number;
  digest: string;
  /** It is the whole of a successful download. */
  whole: boolean;
  /** The crawl may well have fetched the URL before. */
  repeated: boolean;
  /** Files leave the volume once they are uploaded. */
  deleteLocal: boolean;
}

/** Gives a file a second name, or else a copy. Says whether the file was there. */
function duplicate(file: string, to: string): boolean {
  try {
    linkSync(file, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return false;
    copyFileSync(file, to);
  }
  return true;
}

/**
 * Gives each URL a file of its own in a folder tree, which holds its newest whole version. Its other versions are kept
 * at `olderPath`. A file appears whole, after its commit.
 */
export class MirrorWriter {
  private readonly folder: ShardFolder;
  /** The files whose commits have not ended. */
  private readonly unsettled = new Map<string, Bytes>();
  private replacements = 0;

  constructor(folder: ShardFolder) {
    this.folder = folder;
    finishRenames(folder.path, folder.store);
  }

  /** Says whether the content is taken, which it is not if the mirror has it already. */
  write({ url, content, time, digest, whole, repeated, deleteLocal }: MirrorDownload): boolean {
    const { path, holder } = placeOf(this.folder, url, repeated);
    const known = holder === "file" ? undefined : holder;
    if (known?.digest === digest && !known.partial === whole) {
      if (deleteLocal || this.unsettled.has(path) || this.placesOf(path, known).some(existsSync)) return false;
      this.hold(path, known, content, this.add(path, content));
      return true;
    }
    const version = digits(known?.version === digits(time) ? time + 1 : time);
    if (holder && !whole && !known?.partial) {
      this.add(olderPath(path, version), content);
      return true;
    }
    if (holder) this.keepOlder(path, known, olderPath(path, versionOf(holder)));
    const file: MirrorFile = { kind: "file", url: urlHashOf(url), version, digest, partial: whole ? undefined : true };
    this.hold(path, file, content, holder ? this.replace(path, content) : this.add(path, content));
    return true;
  }

  /** Gives the path that it has until it is renamed. */
  private add(path: string, content: Bytes, suffix = OPEN_SUFFIX): string {
    const incoming = `${INCOMING_FOLDER}/${randomUUID()}${suffix}`;
    this.folder.files.append(incoming, content);
    this.folder.files.finish(incoming, path);
    return incoming;
  }

  private replace(path: string, content: Bytes): string {
    const { store, committer } = this.folder;
    const incoming = this.add(path, content, REPLACING_SUFFIX);
    const key = noteRename(store, this.replacements++, [incoming, path]);
    committer.whenDurable(() => store.remove(key));
    return incoming;
  }

  private hold(path: string, file: MirrorFile, content: Bytes, incoming: string): void {
    const { store, committer } = this.folder;
    store.put(holderKey(path), {
      ...file,
      incoming: isScratchFile(content) ? incoming : undefined,
    } satisfies MirrorFile);
    // A record's buffer is freed once it has been written.
    const held = isScratchFile(content) ? content : Buffer.from(content);
    this.unsettled.set(path, held);
    committer.whenDurable(() => this.unsettled.get(path) === held && this.unsettled.delete(path));
  }

  /** It keeps its own name too until the commit, so the URL has a file at every moment. */
  private keepOlder(path: string, file: MirrorFile | undefined, keepAs: string): void {
    const older = this.contentAt(path, file);
    if (!older) return this.folder.store.put(keepAsKey(path), keepAs);
    this.add(keepAs, older);
    this.folder.usage.noteChange(path, -inWholeBlocks(older.length));
  }

  /** In the order in which a commit renames the file, so that one under way cannot hide it. */
  private placesOf(path: string, file: MirrorFile | undefined): string[] {
    const unsettled = this.unsettled.get(path);
    const places = [file?.incoming ?? [], path].flat().map((place) => join(this.folder.path, place));
    return isScratchFile(unsettled) ? [unsettled.file, ...places] : places;
  }

  /** Unset if the file is no longer on the volume. */
  private contentAt(path: string, file: MirrorFile | undefined): Bytes | undefined {
    const unsettled = this.unsettled.get(path);
    if (unsettled instanceof Uint8Array) return unsettled;
    const scratch = join(this.folder.path, SPOOL_FOLDER, randomUUID());
    if (!this.placesOf(path, file).some((place) => duplicate(place, scratch))) return undefined;
    return { file: scratch, length: statSync(scratch).size };
  }
}
