import { isDeepStrictEqual } from "node:util";
import type { Directive } from "../../crds/control.ts";
import { digits } from "../archive/times.ts";
import { serviceNetworksOf } from "../fetch/service-guard.ts";
import { storeSource } from "../reports/store-source.ts";
import { writeReports } from "../reports/write-reports.ts";
import { FINAL_CHECKSUMS } from "../storage/layout.ts";
import { writeFinalChecksums } from "../storage/manifest-files.ts";
import { folderInBucket } from "../upload/uploaded-files.ts";
import { type Destination, Uploader } from "../upload/uploader.ts";
import type { Configuration } from "../visit/configuration.ts";
import type { ShardState } from "./shard-state.ts";

type Output = Pick<ShardState, "folder" | "archive" | "logs" | "alerts" | "uploads">;

/** Closes a shard's files when it is time, writes the reports at the end, and has them all uploaded. */
export class OutputManager {
  uploader: Uploader | undefined;
  private readonly state: Output;
  private readonly index: number;
  private lastClosing = Date.now();
  private reported = -1;

  constructor(state: Output, index: number) {
    this.state = state;
    this.index = index;
  }

  /** Whether all that has been written has its checksum, and is in the bucket, if there is one. */
  get done(): boolean {
    const { uploads, folder } = this.state;
    return folder.files.hasFinalChecksums && (!this.uploader || (uploads.pending === 0 && !folder.files.anyOpen));
  }

  /** Between commits. `over` says that the crawl has ended and nothing is in flight. */
  async update(
    { settings, storeKeys, setup: { plan } }: Configuration,
    { volumes, ending, epoch }: Directive,
    over: boolean,
  ): Promise<void> {
    const { folder, archive, logs, uploads } = this.state;
    const { upload } = settings.output;
    const job = folderInBucket(upload.prefix, plan.name, volumes[0]);
    if (over && ending && this.reported !== epoch) {
      // An upload of an earlier report must not be taken for one of this.
      await this.setDestination(undefined);
      await folder.files.removeFinalChecksums();
      for (const path of await writeReports(folder.path, storeSource(folder.store), { name: plan.name, ending }))
        uploads.add(path);
      this.reported = epoch;
    }
    await this.setDestination(
      upload.bucket
        ? {
            settings: upload,
            keys: storeKeys,
            networks: serviceNetworksOf(plan),
            deniedNetworks: plan.deniedNetworks,
            job,
            shard: `shard-${this.index}`,
          }
        : undefined,
    );
    if (this.uploader && folder.files.anyOpen && (over || Date.now() - this.lastClosing >= upload.every)) {
      this.lastClosing = Date.now();
      const closeAll = (): void => {
        archive.closeFiles();
        logs.rotate(digits(Date.now()));
      };
      await folder.committer.commitBetween(closeAll, () => Promise.resolve());
    }
    if (over) await this.completeManifest();
    this.uploader?.startRound();
  }

  /** For a shard that has closed its archives and may never write again. */
  async completeManifest(): Promise<void> {
    const { folder, uploads } = this.state;
    if (folder.files.hasFinalChecksums) return;
    await folder.committer.commitBetween(
      () => uploads.add(FINAL_CHECKSUMS),
      () => writeFinalChecksums(folder.files),
    );
  }

  close(): Promise<void> {
    return this.setDestination(undefined);
  }

  private async setDestination(destination: Destination | undefined): Promise<void> {
    if (isDeepStrictEqual(destination, this.uploader?.destination)) return;
    await this.uploader?.close();
    this.uploader = destination && new Uploader(this.state, destination);
  }
}
