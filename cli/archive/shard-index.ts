import { posix } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import {
  indexOfLines,
  type IndexQuery,
  searchIndexes,
  type SortedIndex,
} from "../../crawler-pod/archive/index-search.ts";
import type { IndexCoverage } from "../../crawler-pod/pod/capture-route.ts";
import { INDEX_FOLDER, INDEX_SUFFIX, OPEN_SUFFIX } from "../../crawler-pod/storage/layout.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import { formatSize } from "../../crds/values/units.ts";
import { filesOf } from "../job/shard-files.ts";
import { lacksRoute } from "../job/shards.ts";
import { type ArchiveFiles, archivesAmong } from "./archive-files.ts";
import { indexLinesOf } from "./index-lines.ts";
import { ScratchIndexes } from "./scratch-indexes.ts";

const MAX_LINES_IN_MEMORY = 100_000;
/** A file that has only DNS answers gets no index, and is not worth a notice. */
const SILENT_BYTES = 64 << 10;

/** A file that the shard cannot search, so that it is read here. */
interface Unsearched {
  name: string;
  length: number;
  open: boolean;
  lines(): AsyncIterable<string>;
}

async function* linesIn(opening: Promise<Readable>): AsyncGenerator<string> {
  yield* createInterface({ input: await opening });
}

/** One shard's index lines: those that it finds itself, and those of files that have to be read here. */
export class ShardIndex {
  readonly shard: number;
  private readonly files: ArchiveFiles;
  private readonly onNotice: (text: string) => void;
  private readonly scratch = new ScratchIndexes();
  private read = new Map<string, { length: number; open: boolean; indexes: SortedIndex[] }>();
  private canSearch = true;

  constructor(files: ArchiveFiles, shard: number, onNotice: (text: string) => void) {
    this.files = files;
    this.shard = shard;
    this.onNotice = onNotice;
  }

  /** Finds out what the shard cannot search, and reads what is new of that. */
  async refresh(status: JobStatus): Promise<void> {
    const read: typeof this.read = new Map();
    for (const file of await this.unsearched(status)) {
      const known = this.read.get(file.name);
      const { length, open } = file;
      const isSame = known?.length === length && known.open === open;
      read.set(file.name, isSame ? known : { length, open, indexes: await this.indexesOf(file) });
    }
    this.read = read;
  }

  /** Each is sorted. */
  search(query: IndexQuery): AsyncIterable<string[]>[] {
    const own = Array.from(this.read.values()).flatMap(({ indexes }) => indexes);
    const theirs = this.canSearch ? [this.files.job.shards.pages<string>(this.shard, "captures", { ...query })] : [];
    return [...theirs, searchIndexes(own, query)];
  }

  close(): void {
    this.scratch.close();
  }

  private async unsearched(status: JobStatus): Promise<Unsearched[]> {
    const { files, shard } = this;
    const coverage = await files.job.shards
      .get<IndexCoverage>(shard, "captures", { coverage: "" })
      .catch((error: unknown) => (lacksRoute(error) ? undefined : Promise.reject(error as Error)));
    this.canSearch = coverage !== undefined;
    const indexes = coverage ? [] : await this.indexFiles();
    const indexed = new Set(coverage?.indexed ?? indexes.map(({ name }) => name));
    // The first release wrote no checksums, by which a shard knows of the files that it no longer has.
    const mayBeInBucket = status.uploads !== undefined && (coverage?.incomplete === true || indexed.size === 0);
    const archives =
      coverage && !mayBeInBucket
        ? coverage.unindexed
        : archivesAmong(await files.listShard(shard, status))
            .filter((file) => !indexed.has(file.name))
            .map(({ name, length, growing }) => ({ name, length, open: growing !== undefined }));
    return [...indexes, ...archives.map((file) => ({ ...file, lines: () => this.linesOfArchive(file) }))];
  }

  private async indexFiles(): Promise<Unsearched[]> {
    const { files, shard } = this;
    const { shards } = files.job;
    this.onNotice(`${shards.nameOf(shard)} is of a release that cannot search its indexes, so they are downloaded`);
    return (await filesOf(files.job, shard)).flatMap((file) => {
      const name = posix.basename(file.path, OPEN_SUFFIX);
      if (posix.dirname(file.path) !== INDEX_FOLDER || !name.endsWith(INDEX_SUFFIX)) return [];
      const lines = (): AsyncIterable<string> => linesIn(shards.openFile(shard, file));
      return { name: posix.basename(name, INDEX_SUFFIX), length: file.length, open: !!file.growing, lines };
    });
  }

  private async *linesOfArchive({ name, length }: Pick<Unsearched, "name" | "length">): AsyncGenerator<string> {
    const { files, shard } = this;
    let told = this.read.has(name);
    const tell = (): void => {
      if (!told) this.onNotice(`Reading ${name} (${formatSize(length)}), which has no index`);
      told = true;
    };
    if (length > SILENT_BYTES) tell();
    const bytes = await files.openRange(shard, name, { offset: 0, length });
    const onDamage = ({ message }: Error): void => this.onNotice(`warning: ${name} is damaged at ${message}`);
    for await (const line of indexLinesOf(name, bytes, onDamage)) {
      tell();
      yield line;
    }
  }

  /** Those of an open file are soon replaced, so they stay out of the scratch file, which only grows. */
  private async indexesOf(file: Unsearched): Promise<SortedIndex[]> {
    const indexes: SortedIndex[] = [];
    const lines: string[] = [];
    const flush = (): void => {
      indexes.push(file.open ? indexOfLines(file.name, lines) : this.scratch.add(file.name, lines));
      lines.length = 0;
    };
    for await (const line of file.lines()) if (lines.push(line) === MAX_LINES_IN_MEMORY) flush();
    if (lines.length > 0) flush();
    return indexes;
  }
}
