// The folders of a shard. Part of the stored format.

export const ARCHIVE_FOLDERS = { ARC: "arcs", WARC: "warcs" };
export const INDEX_FOLDER = "index";
export const REPORT_FOLDER = "reports";
export const CONFIG_FOLDER = "config";
/** A file for each archive, index and rotated log, with its SHA-256. Each of output.paths has its own. */
export const CHECKSUM_FOLDER = "checksums";
export const CHECKSUM_SUFFIX = ".sha256";
/** Of the files that are never closed. It is there from the end of a crawl until anything more is written. */
export const FINAL_CHECKSUMS = `${CHECKSUM_FOLDER}/final${CHECKSUM_SUFFIX}`;
/** The files that were closed by a release that wrote no checksums. */
export const UNLISTED_FILES = `${CHECKSUM_FOLDER}/unlisted.txt`;
/** A link to each of output.paths, where the folders of archives are found again. */
export const PATHS_FOLDER = "paths";
export const MIRROR_FOLDER = "mirror";
/** The mirror's files, until their commit. */
export const INCOMING_FOLDER = "incoming";
export const STATE_FOLDER = "state";
export const CHECKPOINT_FOLDER = "checkpoints";
/** What a restore took out of the crawl, in a folder for each restore. */
export const SET_ASIDE_FOLDER = "set-aside";
/** Scratch files, emptied at each start. */
export const SPOOL_FOLDER = "spool";
/** Lists, journals and indexes that were downloaded. */
export const SOURCES_FOLDER = "sources";
/** A restore that is being prepared. */
export const RESTORE_FOLDER = "restore";

export const LOG_FILES = {
  crawl: "logs/crawl.log",
  localErrors: "logs/local-errors.log",
  uriErrors: "logs/uri-errors.log",
  runtimeErrors: "logs/runtime-errors.log",
  progress: "logs/progress-statistics.log",
  recovery: "logs/frontier.recover.gz",
  alerts: "logs/alerts.log",
  scope: "logs/scope.log",
  revisions: "logs/revisions.log",
  imports: "logs/imports.log",
  embeds: "logs/embeds.gz",
  render: "logs/render.log",
  mirrorChecksums: "logs/mirror.sha256",
};

/** The settings of a revision. */
export const PLAN_FILE = /^config\/plan-\w+\.json$/;

/** What `deleteLocal` removes from the volume. */
export const BULKY_FOLDERS = [...Object.values(ARCHIVE_FOLDERS), MIRROR_FOLDER];
/** What describes a crawl, without what it has archived. */
export const LOG_AND_REPORT_FOLDERS = ["logs", REPORT_FOLDER, CONFIG_FOLDER];
/** What a crawl leaves for its users. */
export const OUTPUT_FOLDERS = [
  ...Object.values(ARCHIVE_FOLDERS),
  INDEX_FOLDER,
  CHECKSUM_FOLDER,
  ...LOG_AND_REPORT_FOLDERS,
];

export const LOCK_FILE = ".lock";
export const INDEX_SUFFIX = ".cdxj";
export const OPEN_SUFFIX = ".open";

/** Parts a file's path into its root and the rest. */
export function splitRoot(path: string): [root: string, rest: string] {
  const root = path.startsWith(`${PATHS_FOLDER}/`) ? path.slice(0, path.indexOf("/", PATHS_FOLDER.length + 1) + 1) : "";
  return [root, path.slice(root.length)];
}

/** Where an archive file of this name lies within its root, if it is an archive file's name. */
export function archivePathOf(name: string): string | undefined {
  const format = /^[^./\\:\p{C}][^/\\:\p{C}]*\.(arc|warc)(\.gz)?$/u.exec(name)?.[1];
  return format && `${ARCHIVE_FOLDERS[format === "arc" ? "ARC" : "WARC"]}/${name}`;
}

/** The RocksDB folder of a checkpoint, or without one of the crawl itself. */
export function statePath(checkpoint: string | undefined): string {
  return checkpoint === undefined ? STATE_FOLDER : `${CHECKPOINT_FOLDER}/${checkpoint}/${STATE_FOLDER}`;
}
