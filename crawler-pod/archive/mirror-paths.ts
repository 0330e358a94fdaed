import { statSync } from "node:fs";
import { join } from "node:path";
import { keys } from "../storage/keys.ts";
import { MIRROR_FOLDER } from "../storage/layout.ts";
import { type Holder, holderKey, isFileHolder, type MirrorFile } from "../storage/mirror-keys.ts";
import { keyOfPath } from "../storage/path-keys.ts";
import type { ShardFolder } from "../storage/shard-folder.ts";
import { shortHash } from "../storage/short-hash.ts";
import { marked, mirrorNames } from "./mirror-names.ts";

type Folder = Pick<ShardFolder, "store" | "path">;

export interface MirrorPlace {
  path: string;
  /** The URL's earlier version there. */
  holder?: MirrorFile | "file";
}

export function urlHashOf(url: string): string {
  return shortHash(url, 16);
}

/** The first to want a name gets it. Others, such as a folder beside a file of its name, get ~2, ~3 and so on. */
function* pathsFor(parent: string, name: string, owner: string): Generator<string, never> {
  for (let attempt = 1; ; attempt++) {
    // A site could offer thousands of spellings of one name.
    const mark = attempt < 10 ? `${attempt}` : shortHash(`${owner} ${attempt}`);
    yield `${parent}/${attempt === 1 ? name : marked(name, mark)}`;
  }
}

function claimFolder({ store, path: root }: Folder, parent: string, name: string): string {
  for (const paths = pathsFor(parent, name, name); ;) {
    const path = paths.next().value;
    const holder = store.get<Holder>(holderKey(path));
    if (holder && !isFileHolder(holder) && holder.folder === path) return path;
    // A restore takes files away, and leaves their folders.
    if (holder || statSync(join(root, path), { throwIfNoEntry: false })?.isDirectory() === false) continue;
    store.put(holderKey(path), { folder: path } satisfies Holder);
    return path;
  }
}

/**
 * Where a URL's file is, or is to be. The URLs of the files of release 0.1.0 are not known, so one that is `repeated`
 * takes the first of those that is spelled as its own would be.
 */
export function placeOf(folder: Folder, url: string, repeated: boolean): MirrorPlace {
  const { store, path: root } = folder;
  const names = mirrorNames(url);
  const file = names.pop() ?? "";
  const parent = names.reduce((above, name) => claimFolder(folder, above, name), MIRROR_FOLDER);
  for (const paths = pathsFor(parent, file, url); ;) {
    const path = paths.next().value;
    const holder = store.get<Holder>(holderKey(path));
    if (!holder && !statSync(join(root, path), { throwIfNoEntry: false })) return { path };
    if (!isFileHolder(holder)) continue;
    const isOwn =
      holder === "file"
        ? repeated && store.get(keys.closedFile + keyOfPath(path)) !== undefined
        : holder.url === urlHashOf(url);
    if (isOwn) return { path, holder };
  }
}
