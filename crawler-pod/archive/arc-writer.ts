import type { Settings } from "../../crds/settings.ts";
import type { AppendedFiles, Bytes } from "../commit/appended-files.ts";
import type { Store } from "../commit/store.ts";
import { keys } from "../frontier/keys.ts";
import { ARCHIVE_FOLDER, OPEN_SUFFIX } from "../layout.ts";
import { arcDate, packFileHeader, type Provenance } from "./arc-format.ts";

interface WriterState {
  serial: number;
  /** The file being written, without its .open. */
  current?: string;
}

/** Names, fills and closes the ARC files. Records come packed, so one file at a time is no bottleneck. */
export class ArcWriter {
  private readonly store: Store;
  private readonly files: AppendedFiles;
  private readonly state: WriterState;

  constructor(store: Store, files: AppendedFiles) {
    this.store = store;
    this.files = files;
    this.state = store.get(keys.archive) ?? { serial: 0 };
  }

  /** `output` must be the settings that the record was packed under. */
  write(record: Bytes, output: Settings["output"], provenance: Provenance): void {
    if (this.state.current?.endsWith(".gz") !== output.compress) this.closeFile();
    const path = (this.state.current ?? this.openFile(output, provenance)) + OPEN_SUFFIX;
    this.files.append(path, record);
    if (this.files.lengthOf(path) >= output.maxFileSize) this.closeFile();
  }

  closeFile(): void {
    const { current } = this.state;
    if (current === undefined) return;
    this.files.finish(current + OPEN_SUFFIX, current);
    delete this.state.current;
    this.store.put(keys.archive, this.state);
  }

  private openFile({ prefix, compress }: Settings["output"], provenance: Provenance): string {
    const now = Date.now();
    const name = `${prefix}-${arcDate(now)}-${String(this.state.serial++).padStart(5, "0")}-${provenance.hostname}.arc`;
    const path = `${ARCHIVE_FOLDER}/${name}${compress ? ".gz" : ""}`;
    this.files.append(path + OPEN_SUFFIX, packFileHeader(name, now, provenance, compress));
    this.state.current = path;
    this.store.put(keys.archive, this.state);
    return path;
  }
}
