import { basename, resolve } from "node:path";
import type { Settings } from "../../crds/settings.ts";
import type { AppendedFiles } from "../storage/appended-files.ts";
import { keys } from "../storage/keys.ts";
import { ARCHIVE_FOLDERS, INDEX_FOLDER, INDEX_SUFFIX, OPEN_SUFFIX } from "../storage/layout.ts";
import { rootOf } from "../storage/output-paths.ts";
import type { Store } from "../storage/store.ts";
import { arcFileHeader } from "./arc-format.ts";
import { type IndexEntry, indexLine } from "./cdxj.ts";
import type { OwnFile, Packed } from "./large-record.ts";
import { gzipLevelOf, type Provenance } from "./record.ts";
import { arcDate } from "./times.ts";
import { warcFileHeader, warcStyleOf } from "./warc-format.ts";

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
  records: Packed[];
  entry?: IndexEntry;
}

/** Where a record is. */
export interface RecordPlace {
  /** The archive file's name. */
  name: string;
  offset: number;
  length: number;
}

export function indexPathOf(archive: string): string {
  return `${INDEX_FOLDER}/${basename(archive)}${INDEX_SUFFIX}`;
}

/** An edit of any of these closes the open files. The text is stored, so what is unset must add nothing to it. */
function styleOf(output: Output, { operator, organization, audience }: Provenance): string {
  const attribution = (operator ?? organization ?? audience) ? [[operator, organization, audience].join("\n")] : [];
  return [output.compress, output.warc.version, output.index, output.prefix, ...output.paths, ...attribution].join();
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

  /** `output` must be the settings that the records were packed under. Gives the place of the first. */
  write(format: Format, batch: Batch, output: Output, provenance: Provenance): RecordPlace {
    const { files, state } = this;
    const own = batch.records[0]?.own;
    if (own) {
      this.store.put(keys.archive, state);
      const place = this.append(own.path, batch, output);
      this.finish(own.path);
      return place;
    }
    const slot = `${format} ${this.turns[format]++ % output.poolSize}`;
    const style = styleOf(output, provenance);
    if (state.open[slot]?.style !== style) this.close(slot);
    if (!state.open[slot]) {
      const { path, header } = this.reserveFile(format, output, provenance);
      files.append(path + OPEN_SUFFIX, header);
      state.open[slot] = { path, style };
      this.store.put(keys.archive, state);
    }
    const { path } = state.open[slot];
    const place = this.append(path, batch, output);
    const indexFull = files.lengthOf(indexPathOf(path) + OPEN_SUFFIX) >= MAX_INDEX_BYTES;
    if (indexFull || files.lengthOf(path + OPEN_SUFFIX) >= output.maxFileSize) this.close(slot);
    return place;
  }

  /** Takes the next file name and makes its header. Nothing is stored before `write`, and until then a start removes the file. */
  reserveFile(format: Format, output: Output, provenance: Provenance): OwnFile {
    const { prefix, compress, paths } = output;
    const now = Date.now();
    const begun = this.state.begun[format] ?? 0;
    const plain = `${prefix}-${arcDate(now)}-${String(this.state.serial++).padStart(5, "0")}-${provenance.hostname}.${format.toLowerCase()}`;
    const name = compress ? `${plain}.gz` : plain;
    const path = `${rootOf(paths[begun % paths.length] ?? ".")}${ARCHIVE_FOLDERS[format]}/${name}`;
    const header =
      format === "ARC"
        ? arcFileHeader(plain, now, provenance, gzipLevelOf(output))
        : warcFileHeader(name, now, provenance, warcStyleOf(output));
    this.state.begun[format] = begun + 1;
    return { path, file: resolve(this.files.root, path + OPEN_SUFFIX), header };
  }

  closeFiles(): void {
    for (const slot of Object.keys(this.state.open)) this.close(slot);
    this.files.finishAll();
  }

  private append(path: string, { records, entry }: Batch, output: Output): RecordPlace {
    const { files } = this;
    const file = path + OPEN_SUFFIX;
    const [first] = records;
    const header = first?.own?.header.length ?? 0;
    const name = basename(path);
    const offset = files.lengthOf(file) + header;
    const length = (first?.length ?? 0) - header;
    if (entry && output.index) files.append(indexPathOf(path) + OPEN_SUFFIX, indexLine(entry, name, offset, length));
    for (const record of records) files.append(file, record);
    return { name, offset, length };
  }

  private close(slot: string): void {
    const open = this.state.open[slot];
    if (!open) return;
    this.finish(open.path);
    delete this.state.open[slot];
    this.store.put(keys.archive, this.state);
  }

  private finish(archive: string): void {
    for (const path of [archive, indexPathOf(archive)])
      if (this.files.lengthOf(path + OPEN_SUFFIX) > 0) this.files.finish(path + OPEN_SUFFIX, path);
  }
}
