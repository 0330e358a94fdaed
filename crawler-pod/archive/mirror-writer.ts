import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import { join } from "node:path";
import type { Bytes } from "../storage/appended-files.ts";
import { keys } from "../storage/keys.ts";
import { INCOMING_FOLDER, MIRROR_FOLDER, OPEN_SUFFIX } from "../storage/layout.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import { shortHash } from "../storage/short-hash.ts";
import { marked, mirrorNames } from "./mirror-names.ts";

/** What has a path, whatever its letter case: a folder with its spelling, or a file. */
type Holder = { folder: string } | "file";

/** Gives each download a file of its own in a folder tree. A file appears there whole, after its commit. */
export class MirrorWriter {
  private readonly folder: ShardFolder;

  constructor(folder: ShardFolder) {
    this.folder = folder;
  }

  write(url: string, content: Bytes): void {
    const names = mirrorNames(url);
    const path = names.reduce(
      (parent, name, index) => this.claim(parent, name, index === names.length - 1),
      MIRROR_FOLDER,
    );
    const incoming = `${INCOMING_FOLDER}/${randomUUID()}${OPEN_SUFFIX}`;
    this.folder.files.append(incoming, content);
    this.folder.files.finish(incoming, path);
  }

  /** The first to want a name gets it. Others, such as a folder beside a file of its name, get ~2, ~3 and so on. */
  private claim(parent: string, name: string, isFile: boolean): string {
    const { store, path: root } = this.folder;
    for (let attempt = 1; ; attempt++) {
      // A site could offer thousands of spellings of one name.
      const mark = attempt < 10 ? `${attempt}` : shortHash(`${name} ${isFile ? randomUUID() : attempt}`);
      const path = `${parent}/${attempt === 1 ? name : marked(name, mark)}`;
      const key = keys.mirrored + shortHash(path.normalize().toLowerCase(), 24);
      const holder = store.get<Holder>(key);
      if (!isFile && holder !== "file" && holder?.folder === path) return path;
      // A restore takes files away, and leaves their folders.
      const onDisk = holder ? undefined : statSync(join(root, path), { throwIfNoEntry: false });
      if (holder || (onDisk && (isFile || !onDisk.isDirectory()))) continue;
      store.put(key, (isFile ? "file" : { folder: path }) satisfies Holder);
      return path;
    }
  }
}
