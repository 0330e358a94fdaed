import { MIRROR_FOLDER } from "../../crawler-pod/storage/layout.ts";
import { parseChecksumLine } from "../../crawler-pod/storage/manifest.ts";
import type { JobFile } from "../archive/archive-files.ts";
import { eachLine } from "./lines.ts";
import { notAChecksum, type ShardManifest } from "./shard-manifest.ts";
import { severalAtOnce, type ShardReader } from "./shard-reader.ts";

export function isMirrored({ path }: { path: string }): boolean {
  return path.startsWith(`${MIRROR_FOLDER}/`);
}

interface Versions {
  /** A file that is replaced gets another line. */
  sha256s: string[];
  source: JobFile;
}

export interface MirrorState {
  /** Nothing has been written since its last commit. */
  settled: boolean;
  /** Files may be replaced while they are read. */
  running: boolean;
}

async function readChecksums(
  reader: ShardReader,
  manifest: ShardManifest,
  logs: JobFile[],
): Promise<Map<string, Versions>> {
  const listed = new Map<string, Versions>();
  for (const source of logs) {
    const reading = await reader.read(source, (bytes) =>
      eachLine(bytes, (line) => {
        const parsed = line.ended ? parseChecksumLine(line.text) : undefined;
        if (!parsed || !isMirrored(parsed)) return notAChecksum(reader, source.path, line);
        listed.set(parsed.path, { source, sha256s: [...(listed.get(parsed.path)?.sha256s ?? []), parsed.sha256] });
      }),
    );
    manifest.judge(source, reading);
  }
  return listed;
}

/** Compares the mirror with its logs of checksums. `all` is the whole listing of the shard. */
export async function checkMirror(
  reader: ShardReader,
  manifest: ShardManifest,
  { all, logs }: { all: JobFile[]; logs: JobFile[] },
  { settled, running }: MirrorState,
): Promise<void> {
  const { files, shard, findings } = reader;
  const listed = await readChecksums(reader, manifest, logs);
  const onVolume = new Map(all.filter(isMirrored).map((file) => [file.path, file]));
  for (const [path, versions] of [...listed]) {
    // A bag has ^ for %.
    const inBag = path.replaceAll("%", "^");
    if (onVolume.has(path) || listed.has(inBag) || !onVolume.has(inBag)) continue;
    listed.set(inBag, versions).delete(path);
    reader.note("has files in its mirror with the names that a bag gives them");
  }
  const absent = [...listed.keys()].filter((path) => !onVolume.has(path));
  const uploaded = absent.length > 0 ? await files.listBucket(shard, [MIRROR_FOLDER], all, absent) : [];
  for (const { length } of uploaded) findings.totalBytes += length;

  let unchecked = 0;
  await severalAtOnce([...onVolume.values(), ...uploaded], async (file) => {
    const versions = listed.get(file.path);
    listed.delete(file.path);
    if (!versions) {
      if (manifest.mirrorIsUnlisted || !settled) unchecked++;
      else reader.report(file.path, undefined, "has no line in logs/mirror.sha256");
      findings.totalBytes -= file.length;
      return;
    }
    const reading = await reader.read(file);
    if (reading.kind === "read" && versions.sha256s.includes(reading.sha256)) findings.counts.checksums++;
    else if (running) unchecked++;
    else if (reading.kind === "missing") listed.set(file.path, versions);
    else reader.report(file.path, undefined, `does not match its SHA-256 in ${versions.source.path}`);
  });
  for (const [path, { source }] of listed) {
    // A file gets its name after the commit that has its line.
    if (!settled && (running || source.growing)) unchecked++;
    else reader.report(path, undefined, `is missing, though ${source.path} names it`);
  }
  if (unchecked > 0)
    reader.note(`has files in its mirror that have no checksum or are being written (${unchecked}): not checked`);
}
