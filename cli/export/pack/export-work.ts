import { formatSize } from "../../../crds/values/units.ts";
import type { ArchiveOptions } from "../../archive/job-archive.ts";

export interface WorkOptions extends ArchiveOptions {
  signal?: AbortSignal;
  /** `share` is of the whole export, from 0 to 1. */
  onProgress?: (text: string, share?: number) => void;
}

/** Where each step begins and ends, as shares of the whole. */
const STEPS = { Checking: [0, 0.35], Packing: [0.35, 0.9], Indexing: [0.9, 1] } as const;

/** What the steps of one export share. */
export class ExportWork {
  readonly options: WorkOptions;
  /** A folder that is removed afterwards. */
  readonly scratch: string;
  readonly warnings: string[] = [];
  private packed = 0;
  private toPack = 0;

  constructor(options: WorkOptions, scratch: string) {
    this.options = options;
    this.scratch = scratch;
  }

  /** Throws if the export has been aborted. */
  report(step: keyof typeof STEPS, detail: string, share: number): void {
    const [from, to] = STEPS[step];
    this.options.signal?.throwIfAborted();
    this.options.onProgress?.(`${step} ${detail}`, from + (to - from) * Math.min(1, share || 0));
  }

  expectToPack(files: { length: number }[]): void {
    for (const { length } of files) this.toPack += length;
  }

  countPacked(job: string, bytes: number): void {
    this.packed += bytes;
    this.report(
      "Packing",
      `${job}: ${formatSize(this.packed)} of ${formatSize(this.toPack)}`,
      this.packed / this.toPack,
    );
  }
}
