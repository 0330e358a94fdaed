import { basename } from "node:path";
import type { Settings } from "../../crds/settings.ts";
import type { AppendedFiles, Bytes } from "../commit/appended-files.ts";
import type { Store } from "../commit/store.ts";
import { keys } from "../frontier/keys.ts";
import { ARCHIVE_FOLDERS, INDEX_FOLDER, INDEX_SUFFIX, OPEN_SUFFIX } from "../layout.ts";
import { arcDate, arcFileHeader } from "./arc-format.ts";
import { type IndexEntry, indexLine } from "./cdxj.ts";
import { rootOf } from "./output-paths.ts";
import type { Provenance } from "./record.ts";
import { warcFileHeader } from "./warc-format.ts";

/** An index is sorted in memory when its file is closed. */
const MAX_INDEX_BYTES = 32 << 20;

export type Format = keyof typeof ARCHIVE_FOLDERS;
type Output = Settings["output"];

interface OpenFile {
  /** Without its .open. */
  path: string;
  /** The settings that all its records share. */
  style: string;
}

interface WriterState {
  serial: number;
  /** By format and place in the pool. */
  open: Record<string, OpenFile>;
  /** How many files of each format have been begun, which gives the paths their turns. */
  begun: Partial<Record<Format, number>>;
}

/** The records of one fetch. `entry` is about the first. */
export interface Batch {
  records: Bytes[];
  entry?: IndexEntry;
}

export function indexPathOf(archive: string): string {
  return `${INDEX_FOLDER}/${basename(archive)}${INDEX_SUFFIX}`;
}

/** Names, fills and closes the archive files and their indexes. */
export class ArchiveWriter {
  private readonly store: Store;
  private readonly files: AppendedFiles;
  private readonly state: WriterState;
  private readonly turns = { ARC: 0, WARC: 0 };

  constructor(store: Store, files: AppendedFiles) {
    this.store = store;
    this.files = files;
    this.state = store.get(keys.archive) ?? { serial: 0, open: {}, begun: {} };
  }

  /** `output` must be the settings that the records were packed under. */
  write(format: Format, { records, entry }: Batch, output: Output, provenance: Provenance): void {
    const { files } = this;
    const slot = `${format} ${this.turns[format]++ % output.poolSize}`;
    const style = [output.compress, output.warc.version, output.index, output.prefix, ...output.paths].join();
    if (this.state.open[slot]?.style !== style) this.close(slot);
    const { path } = (this.state.open[slot] ??= { path: this.begin(format, output, provenance), style });
    const [file, index] = [path + OPEN_SUFFIX, indexPathOf(path) + OPEN_SUFFIX];
    if (entry && output.index)
      files.append(index, indexLine(entry, basename(path), files.lengthOf(file), records[0]?.length ?? 0));
    for (const record of records) files.append(file, record);
    if (files.lengthOf(file) >= output.maxFileSize || files.lengthOf(index) >= MAX_INDEX_BYTES) this.close(slot);
  }

  closeFiles(): void {
    for (const slot of Object.keys(this.state.open)) this.close(slot);
  }

  private close(slot: string): void {
    const open = this.state.open[slot];
    if (!open) return;
    for (const path of [open.path, indexPathOf(open.path)])
      if (this.files.lengthOf(path + OPEN_SUFFIX) > 0) this.files.finish(path + OPEN_SUFFIX, path);
    delete this.state.open[slot];
    this.store.put(keys.archive, this.state);
  }

  private begin(format: Format, { prefix, compress, paths, warc }: Output, provenance: Provenance): string {
    const [now, begun] = [Date.now(), this.state.begun[format] ?? 0];
    const plain = `${prefix}-${arcDate(now)}-${String(this.state.serial++).padStart(5, "0")}-${provenance.hostname}.${format.toLowerCase()}`;
    const name = compress ? `${plain}.gz` : plain;
    const path = `${rootOf(paths[begun % paths.length] ?? ".")}${ARCHIVE_FOLDERS[format]}/${name}`;
    const header =
      format === "ARC"
        ? arcFileHeader(plain, now, provenance, compress)
        : warcFileHeader(name, now, provenance, { ...warc, compress });
    this.files.append(path + OPEN_SUFFIX, header);
    this.state.begun[format] = begun + 1;
    this.store.put(keys.archive, this.state);
    return path;
  }
}
