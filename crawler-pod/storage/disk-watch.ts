import { readdir, stat, statfs } from "node:fs/promises";
import { join } from "node:path";
import { type Trouble, VOLUME_FULL } from "../../crds/control.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import { SPOOL_FOLDER } from "./layout.ts";
import { rootOf } from "./output-paths.ts";

export function isOutOfSpace(error: unknown): boolean {
  return /ENOSPC|EDQUOT|No space left/i.test(messageOf(error));
}

/**
 * Says when a shard's volume is too full to go on. Stopping frees the space of the downloads under way, so going on
 * takes that much more: otherwise one large file would be started and dropped for ever.
 */
export class DiskWatch {
  fault: Trouble | undefined;
  free = 0;
  private readonly root: string;
  private spoolBytes = 0;
  /** Set while full: what is needed besides the reserve. */
  private extra: number | undefined;

  constructor(root: string) {
    this.root = root;
  }

  /** A write has failed, so whatever was free at the last look was not enough. */
  noteOutOfSpace(): void {
    this.extra = Math.max(this.extra ?? 0, 2 * this.spoolBytes + this.free + 1);
  }

  async check(minFree: number, paths: string[]): Promise<void> {
    const disks = await Promise.all([".", ...paths].map((path) => statfs(join(this.root, rootOf(path)))));
    this.free = Math.min(...disks.map(({ bavail, bsize }) => bavail * bsize));
    const spool = join(this.root, SPOOL_FOLDER);
    const sizes = (await readdir(spool)).map((name) =>
      stat(join(spool, name)).then(
        ({ size }) => size,
        () => 0,
      ),
    );
    this.spoolBytes = (await Promise.all(sizes)).reduce((sum, size) => sum + size, 0);

    // A spooled download needs its size again when it is packed.
    if (this.free < minFree) this.extra ??= 2 * this.spoolBytes;
    const needed = Math.ceil(minFree * 1.25) + (this.extra ?? 0);
    if (this.free >= needed) this.extra = undefined;
    const message = `the volume is full, and the crawl goes on when ${formatSize(needed)} is free`;
    this.fault = this.extra === undefined ? undefined : { reason: VOLUME_FULL, message };
  }
}
